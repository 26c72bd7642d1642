import { brief, numberOf } from "./numbers.js";
import { axisOf } from "./plot.js";

/** Beyond this ratio of scores the axis is logarithmic, so that lost filters leave the rest room. */
const wideScores = 2.5;
const wideValues = 50;
const margin = 0.04;

export const isWide = (low, high) => low > 0 && high > wideScores * low;

export const spanOf = numbers =>
  (numbers.length > 0 ? [Math.min(...numbers), Math.max(...numbers)] : [0, 1]);

/** The axis of a score, which has to hold these numbers. */
export function scoreAxis(theme, title, numbers) {
  const [low, high] = spanOf(numbers);
  return isWide(low, high) ? logAxis(theme, title, low, high, 10) : linearAxis(theme, title, low, high, {});
}

/** Places a parameter's values by size, by logarithm, or side by side if some are no finite number. */
export function parameterScale({ name, title, values }, width) {
  const numbers = values.map(numberOf);
  const [low, high] = spanOf(numbers);
  const steps = spanOf(numbers.slice(1).map((number, index) => number - numbers[index]));
  const [leastPositive] = spanOf(numbers.filter(number => number > 0));
  const isLog = low >= 0 && (name === "q" || (high >= wideValues * leastPositive && steps[1] >= 3 * steps[0]));
  if (values.length < 2 || !numbers.every(Number.isFinite) || (isLog && low === 0)) {
    const isCrowded = values.join("").length * 8 > width - 100;
    const axisLabel = { rotate: isCrowded ? 45 : 0, width: 120, overflow: "truncate" };
    return {
      placeOf: value => values.indexOf(value),
      axis: theme => axisOf(theme, title, { type: "category", data: values, axisLabel }),
    };
  }

  const ticks = Math.min(10, Math.floor(width / 70));
  const steady = { splitNumber: ticks, minInterval: numbers.every(Number.isInteger) ? 1 : 0 };
  return {
    placeOf: numberOf,
    axis: theme => (isLog ? logAxis(theme, title, low, high, ticks) : linearAxis(theme, title, low, high, steady)),
  };
}

function linearAxis(theme, title, low, high, more) {
  const reach = high > low ? margin * (high - low) : 0.1 * Math.abs(high) || 1;
  const ends = { showMinLabel: false, showMaxLabel: false };
  return axisOf(theme, title, {
    type: "value",
    min: low - reach,
    max: high + reach,
    axisTick: { show: false },
    axisLabel: { ...ends, formatter: value => brief(value) },
    splitLine: { showMinLine: false, showMaxLine: false, lineStyle: { color: theme.line } },
    ...more,
  });
}

// Left to itself ECharts labels only powers of ten, and scores seldom span two of those.
function logAxis(theme, title, low, high, mostTicks) {
  const reach = (high / low) ** margin;
  const [min, max] = [low / reach, high * reach];
  const first = Math.floor(Math.log10(min));
  const decades = Array.from({ length: Math.floor(Math.log10(max)) - first + 1 }, (_, index) => 10 ** (first + index));
  const choices = [[1, 1.5, 2, 3, 4, 5, 6, 8], [1, 2, 5], [1]].map(mantissas => decades
    .flatMap(decade => mantissas.map(mantissa => mantissa * decade))
    .filter(value => value >= min && value <= max));
  const customValues = choices.find(values => values.length <= mostTicks) ?? choices.at(-1);
  return axisOf(theme, `${title} (log scale)`, {
    type: "log",
    min,
    max,
    axisTick: { show: false, customValues },
    axisLabel: { customValues, formatter: value => brief(value) },
  });
}
