# %% [markdown]
# # From a model to a tuned comparison
# Our own filter meets the ETKF on our own model. Run this file, or open its cells as a notebook.

# %%
from pathlib import Path

import ensweep

here = Path(globals().get("__file__", "")).parent
sweep = {
    "name": "tuned",
    "cycles": 200,
    "spinup": 100,
    "tune": ["inflation", "param_weight"],
    "grid": {
        "model": "ks",
        "method": ["etkf", "mine"],
        "T": 2,
        "q": 0,
        "m": [20, 30],
        "inflation": [1.02, 1.05, 1.1],
        "params": {"weight": [0.3, 0.5]},
    },
    "figures": [
        {"name": "members", "x": "m"},
        {"name": "tuning", "x": ["inflation", "param_weight"], "where": {"method": "mine", "m": 20}},
    ],
}
results = ensweep.run(
    sweep, models={"ks": here / "kuramoto_sivashinsky.py"}, methods={"mine": here / "deterministic_enkf.py"}
)

# %% Each method at its best
print(results.table[["method", "m", "inflation", "param_weight", "rmse", "rmse_se"]])
print(results.to_xarray()["rmse"].sel(m=20))

# %% In a notebook, a figure shows itself
print(results.figures["members"].pdf)
results.figures["tuning"]
