import { leastBy, withError } from "./numbers.js";
import { tipOf } from "./plot.js";
import { parameterScale, scoreAxis } from "./scales.js";
import { cross, inkOf, swatchOf } from "./styles.js";

const reachOfPointer = 20;
const mostTipRows = 14;
const manyPoints = 40;

const hasScore = point => point.value !== null;
const lowEndOf = ({ value, error }) => Math.max(value - (error ?? 0), value / 2);
const highEndOf = ({ value, error }) => value + (error ?? 0);

/** A drawing of curves, each with its `style`. A point whose `x` is null is a level line. */
export function linesOf(figure, curves, open) {
  const values = figure.x.values.length > 0 ? figure.x.values : ["any"];
  const spread = point => (point.x === null ? values.map(x => ({ ...point, x, isLevel: true })) : point);
  const lines = curves.map(curve => ({ ...curve, points: curve.points.flatMap(spread) }));
  const scored = lines.flatMap(line => line.points).filter(hasScore);
  let scale;
  return {
    option(theme, width) {
      scale = parameterScale({ ...figure.x, values }, width);
      const ends = scored.flatMap(point => [lowEndOf(point), highEndOf(point)]);
      const yAxis = scoreAxis(theme, figure.score, figure.span ?? ends);
      const isJoined = figure.x.name !== "method";
      return {
        grid: { left: 10, right: 14, top: 14, bottom: 10 },
        xAxis: scale.axis(theme),
        yAxis: { ...yAxis, nameGap: 46 },
        series: lines.flatMap(line => [
          lineSeries(line, scale, theme, isJoined),
          ...markSeries(line, scale, theme, yAxis.max),
        ]),
        tooltip: { trigger: "axis", formatter: ([first]) => tipAt(first.data.point.x, figure, lines) },
      };
    },
    pick(chart, [x, y]) {
      const distanceOf = point => {
        const [across, down] = chart.convertToPixel("grid", [scale.placeOf(point.x), point.value]);
        return Math.hypot(across - x, down - y);
      };
      const nearest = leastBy(scored.filter(point => point.target), distanceOf);
      return nearest && distanceOf(nearest) <= reachOfPointer ? () => open(nearest.target) : undefined;
    },
  };
}

function lineSeries({ label, points, style }, scale, theme, isJoined) {
  const ink = inkOf(style.colour, theme);
  return {
    type: "line",
    name: label,
    symbol: `path://${style.marker}`,
    symbolSize: points.length > manyPoints ? 4 : 9,
    symbolKeepAspect: true,
    showAllSymbol: true,
    itemStyle: { color: ink, borderColor: ink, borderWidth: 1.2 },
    lineStyle: { color: ink, width: isJoined ? 1.6 : 0, type: style.dash.length > 0 ? style.dash : "solid" },
    emphasis: { lineStyle: { width: isJoined ? 2.6 : 0 } },
    data: points.map(point => ({
      point,
      value: [scale.placeOf(point.x), point.value],
      ...point.isLevel && points.length > 1 && { symbol: "none" },
      ...point.is_restarted && { itemStyle: { color: theme.card } },
    })),
  };
}

/** Error bars, a ring where the truth was lost, and a cross at the top where a `note` says why there is no score. */
function markSeries({ points, style }, scale, theme, top) {
  const marked = points.filter(point => hasScore(point) && !point.isLevel);
  const renderItem = ({ dataIndex }, api) => {
    const point = marked[dataIndex];
    const [[x, y], [, low], [, high]] = [point.value, lowEndOf(point), highEndOf(point)]
      .map(value => api.coord([scale.placeOf(point.x), value]));
    const stroke = inkOf(style.colour, theme);
    const bar = (x1, y1, x2, y2) => ({ type: "line", shape: { x1, y1, x2, y2 }, style: { stroke } });
    const r = points.length > manyPoints ? 4 : 9;
    const ring = { type: "circle", shape: { cx: x, cy: y, r }, style: { stroke: theme.bad, fill: null } };
    const bars = low - high < 4 ? [] : [bar(x, low, x, high), ...[low, high].map(end => bar(x - 3, end, x + 3, end))];
    return { type: "group", children: point.is_lost ? [...bars, ring] : bars };
  };
  const data = marked.map(point => ({ point, value: [scale.placeOf(point.x), point.value] }));
  return [
    { type: "custom", renderItem, data, silent: true, clip: true },
    {
      type: "scatter",
      symbol: `path://${cross}`,
      clip: false,
      data: points.filter(point => !hasScore(point) && point.note).map(point => ({
        point,
        value: [scale.placeOf(point.x), top],
        itemStyle: { color: point.note === "pruned" ? theme.quiet : theme.bad },
      })),
    },
  ];
}

function tipAt(x, figure, lines) {
  const rows = lines
    .flatMap(line => line.points.filter(point => point.x === x).map(point => ({ line, point })))
    .sort((a, b) => (a.point.value ?? Number.MAX_VALUE) - (b.point.value ?? Number.MAX_VALUE))
    .map(({ line, point }) => [
      [swatchOf(line.style), line.label || figure.score],
      [withError(point.value, point.error), point.is_lost && " lost"],
      point.note,
    ]);
  const more = rows.length > mostTipRows && `and ${rows.length - mostTipRows} more`;
  return tipOf(`${figure.x.name} = ${x}`, rows.slice(0, mostTipRows), more);
}
