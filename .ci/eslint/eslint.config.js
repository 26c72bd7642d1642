import js from "@eslint/js";
import globals from "globals";

export default [
  // The dashboard's first four scripts are older than these rules.
  { ignores: ["**/{bin,obj}/", "src/EnSweep.Server/Dashboard/{api,dashboard,page,sweep}.js"] },
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, echarts: "readonly" } },
    rules: {
      "eqeqeq": "error",
      "max-len": ["error", 120],
      "no-shadow": "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"]
          .map(property => ({ property, message: "Users' text must stay text." })),
      ],
    },
  },
];
