export const whole = number => number.toLocaleString("en-US");

/** As in the table that `run` prints. */
export function decimal(number) {
  if (number === null || number === undefined) return "–";
  const size = Math.abs(number);
  return size === 0 || (size >= 1e-4 && size < 1e4) ? number.toFixed(4) : number.toExponential(1);
}

export const withError = (value, error) => (error ? `${decimal(value)} ± ${decimal(error)}` : decimal(value));

/** For a tick or a tile: no more digits than it takes. */
export function brief(number, digits = 6) {
  const rounded = Number(number.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e6)
    ? rounded.toExponential()
    : String(rounded);
}

/** A parameter's value comes as text. NaN if it is a word, or does not apply. */
export const numberOf = text => (text === "inf" ? Infinity : Number(text ?? NaN));

/** The first of the items with the least measure; undefined if there are none. */
export const leastBy = (items, measure) =>
  items.reduce((least, item) => (measure(item) < measure(least) ? item : least), items[0]);

export const distinct = items => [...new Set(items)];

/** As in "T = 3, q = 0.01". It leaves out what does not apply. */
export const describe = (keys, values, sign = " = ") =>
  keys.flatMap((key, index) => (values[index] === null ? [] : key.name + sign + values[index])).join(", ");
