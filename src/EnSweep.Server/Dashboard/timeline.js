import { getTimeline } from "./api.js";
import { byId, clock, duration } from "./page.js";
import { choice, element, quiet } from "./view/dom.js";
import { distinct } from "./view/numbers.js";
import { axisOf, createPlot, tipOf } from "./view/plot.js";

const pause = 3000;
const minute = 60_000;
const periods = [[Infinity, "all"], [60 * minute, "the last hour"], [10 * minute, "the last 10 minutes"]];

const plot = createPlot();
const legend = element("div", { className: "legend" });
const colours = new Map();
let period = Infinity;
let due = 0;
let redraw;

byId("timeline").append(
  element("div", { className: "controls" }, choice("show", periods, period, chosen => {
    period = chosen;
    redraw?.();
  }), element("small", { className: "paused" }, "paused under the pointer")),
  Object.assign(plot, { ariaLabel: "What each node was computing, over time" }),
  legend);

/** Shows what each slot of each node was doing. Nodes that have left keep their rows. */
export async function followTimeline(nodes) {
  if (performance.now() < due) return;
  const { now, stints, palette } = await getTimeline();
  due = performance.now() + pause;
  for (const { sweep } of stints) {
    if (!colours.has(sweep)) colours.set(sweep, palette[colours.size % palette.length]);
  }
  const all = stints.map(stint => ({ ...stint, from: Date.parse(stint.from), to: Date.parse(stint.to) }));
  redraw = () => draw(nodes, all.filter(stint => stint.to > Date.parse(now) - period), Date.parse(now));

  // Drawing again would take away the tooltip that someone is reading.
  if (!plot.matches(":hover") || !matchMedia("(hover: hover)").matches) redraw();
}

function draw(nodes, stints, now) {
  const slots = new Map(nodes.filter(node => node.slots > 0).map(node => [node.address, node.slots]));
  for (const [node, own] of Map.groupBy(stints, stint => stint.node)) {
    slots.set(node, Math.max(slots.get(node) ?? 0, ...own.map(stint => stint.slot + 1)));
  }

  const sweeps = distinct(stints.map(stint => stint.sweep));
  legend.replaceChildren(...sweeps.map(sweep => {
    const square = element("i");
    square.style.background = colours.get(sweep);
    return element("span", {}, square, sweep);
  }), sweeps.length > 0 ? "" : quiet("No node has computed anything in this time."));
  const rowHeight = Math.min(96, Math.max(40, 12 * Math.max(0, ...slots.values())));
  plot.style.height = `${36 + rowHeight * Math.max(1, slots.size)}px`;
  const start = Math.max(now - period, Math.min(now - minute / 3, ...stints.map(stint => stint.from)));
  plot.show({ option: (theme, width) => optionOf(stints, slots, [start, now], theme, width) });
}

function optionOf(stints, slots, [min, max], theme, width) {
  const addresses = [...slots.keys()];
  const renderItem = ({ dataIndex }, api) => {
    const { node, slot, sweep, from, to } = stints[dataIndex];
    const [[left, middle], [right]] = [from, to].map(time => api.coord([time, addresses.indexOf(node)]));
    const band = 0.8 * api.size([0, 1])[1];
    const height = band / slots.get(node);
    const gap = length => (length > 4 ? 1 : 0);
    const shape = {
      x: left,
      y: middle - band / 2 + slot * height,
      width: Math.max(1, right - left - gap(right - left)),
      height: height - gap(height),
    };
    return { type: "rect", shape, style: { fill: colours.get(sweep) } };
  };
  const tipFor = ({ node, sweep, run, from, to }) => tipOf(sweep, [
    ["run", run ?? "short runs"],
    ["node", node],
    ["from", `${clock(from)}, for ${duration((to - from) / 1000)}`],
  ]);
  return {
    grid: { left: 4, right: 16, top: 4, bottom: 28 },
    xAxis: axisOf(theme, "", { type: "time", min, max, splitNumber: Math.floor(width / 140) }),
    yAxis: axisOf(theme, "", { type: "category", data: addresses, inverse: true, axisTick: { show: false } }),
    series: {
      type: "custom",
      renderItem,
      clip: true,
      progressive: 0,
      encode: { x: [0, 1], y: 2 },
      data: stints.map(({ from, to, node }) => [from, to, addresses.indexOf(node)]),
    },
    tooltip: { formatter: ({ dataIndex }) => tipFor(stints[dataIndex]) },
  };
}
