import { brief, withError } from "./numbers.js";
import { axisOf, tipOf } from "./plot.js";
import { isWide, spanOf } from "./scales.js";
import { cross, viridis } from "./styles.js";

const plotHeight = 300;
const roomForNumber = [46, 18];
const stripes = { color: "#e0303077", dashArrayX: [1, 0], dashArrayY: [2, 9], rotation: Math.PI / 4 };

/** A drawing of tiles over the axes `x` and `y`. The best has a star, and one that lost the truth stripes. */
export function heatOf({ x, y, score, span, tiles }, open) {
  const scored = tiles.filter(tile => tile.value !== null);
  const [low, high] = span ?? spanOf(scored.map(tile => tile.value));
  const isLog = isWide(low, high);
  const shareOf = value => (isLog ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low));
  const shadeOf = value => (high > low ? Math.min(1, shareOf(value)) : 0.5);
  const placeOf = tile => [x.values.indexOf(tile.x), y.values.indexOf(tile.y)];
  const tileAt = (chart, pixel) => {
    const place = chart.containPixel("grid", pixel) ? chart.convertFromPixel("grid", pixel) : [];
    return tiles.find(tile => tile.x === x.values[place[0]] && tile.y === y.values[place[1]]);
  };

  return {
    option(theme, width) {
      const hasRoom = (width - 70) / x.values.length >= roomForNumber[0]
        && plotHeight / y.values.length >= roomForNumber[1];
      const labelOf = tile => (tile.is_best ? "★" : "") + (hasRoom ? brief(tile.value, 3) : "");
      const axis = ({ title, values }) => axisOf(theme, title, { type: "category", data: values });
      const item = tile => ({
        tile,
        value: [...placeOf(tile), shadeOf(tile.value)],
        label: { show: hasRoom || tile.is_best, color: shadeOf(tile.value) < 0.6 ? "#fff" : "#000" },
        ...tile.is_lost && { itemStyle: { decal: stripes } },
      });
      const empty = tile => ({ tile, value: placeOf(tile) });
      return {
        grid: { left: 10, right: 14, top: 56, bottom: 10 },
        title: { text: isLog ? `${score} (log scale)` : score, top: 0, textStyle: titleStyleOf(theme) },
        xAxis: axis(x),
        yAxis: { ...axis(y), nameGap: 46 },
        visualMap: {
          seriesIndex: 0, min: 0, max: 1, inRange: { color: viridis }, hoverLink: false,
          orient: "horizontal", left: "center", top: 22, itemWidth: 10,
          text: [brief(high, 3), brief(low, 3)], textStyle: { color: theme.quiet },
        },
        series: [
          { type: "heatmap", data: scored.map(item), progressive: 0, label: { formatter: p => labelOf(p.data.tile) } },
          {
            type: "scatter",
            symbol: `path://${cross}`,
            symbolSize: 7,
            itemStyle: { color: theme.quiet },
            data: tiles.filter(tile => tile.value === null).map(empty),
          },
        ],
        tooltip: {
          formatter: ({ data: { tile } }) => tipOf(
            `${x.name} = ${tile.x}, ${y.name} = ${tile.y}`,
            [[score, [withError(tile.value, tile.error), tile.is_lost && " lost"]]],
            tile.note),
        },
      };
    },
    pick(chart, pixel) {
      const target = tileAt(chart, pixel)?.target;
      return target && (() => open(target));
    },
  };
}

const titleStyleOf = theme => ({ color: theme.text, fontSize: 13, fontWeight: "normal" });
