import { distinct } from "./numbers.js";

// In the order of the markers of the static figures.
const markerPaths = [
  "M5 0L10 9H0Z", "M5 10L10 1H0Z", "M5 0L10 5L5 10L0 5Z", "M1 1H9V9H1Z", "M1 5A4 4 0 1 1 9 5A4 4 0 1 1 1 5Z",
  "M5 0L6.5 3.3L10 3.7L7.4 6.2L8.1 9.7L5 8L1.9 9.7L2.6 6.2L0 3.7L3.5 3.3Z",
  "M3.7 0H6.3V3.7H10V6.3H6.3V10H3.7V6.3H0V3.7H3.7Z", "M2 0L5 3L8 0L10 2L7 5L10 8L8 10L5 7L2 10L0 8L3 5L0 2Z",
];
const dashes = [[], [6, 4], [2, 3], [8, 3, 2, 3], [14, 4], [8, 3, 2, 3, 2, 3]];

export const circle = markerPaths[4];
export const cross = markerPaths[7];
export const viridis = ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725"];

/** Okabe and Ito's colours, less the black and the yellow, which one of the themes would swallow. */
export const palette = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#999999"];

/** A method's colour, as it shows on this theme's background. */
export const inkOf = (colour, theme) =>
  (colour === "#000000" ? theme.text : colour === "#0072B2" && theme.isDark ? "#3d9fe0" : colour);

/** A style for each curve. Rival methods look as in the static figures; the curves of one method differ in colour. */
export function stylesOf(curves, methods) {
  const names = distinct(curves.map(curve => curve.method));
  const markerOf = curve => (curve.method ? markerPaths[methods[curve.method].marker % markerPaths.length] : circle);
  if (names.length === 1 && (curves.length > 2 || !names[0])) {
    return curves.map((curve, index) => ({
      colour: palette[index % palette.length],
      dash: dashes[Math.floor(index / palette.length) % dashes.length],
      marker: markerOf(curve),
    }));
  }

  const kinOf = curve => (curves.length > names.length ? curve.method : methods[curve.method].colour);
  return curves.map((curve, index) => ({
    colour: methods[curve.method].colour,
    dash: dashes[curves.slice(0, index).filter(earlier => kinOf(earlier) === kinOf(curve)).length % dashes.length],
    marker: markerOf(curve),
  }));
}

/** A short piece of a curve, for a legend or a tooltip. */
export function swatchOf({ colour, dash, marker }) {
  const shape = (tag, attributes) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
    return made;
  };
  const swatch = shape("svg", { viewBox: "-11 -1 32 12", class: "swatch", "aria-hidden": true });
  swatch.style.color = `light-dark(${[false, true].map(isDark => inkOf(colour, { text: "var(--text)", isDark }))})`;
  swatch.append(
    shape("path", { d: "M-11 5H21", stroke: "currentColor", "stroke-width": 1.5, "stroke-dasharray": dash.join(" ") }),
    shape("path", { d: marker, fill: "currentColor" }));
  return swatch;
}
