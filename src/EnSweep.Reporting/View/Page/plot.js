import { element, quiet } from "./dom.js";

const darkScheme = matchMedia("(prefers-color-scheme: dark)");

/**
 * An ECharts plot. It is drawn once it comes into sight, and again when its size or the theme changes.
 * Its drawing has `option(theme, width)`, and may have `pick(chart, [x, y])`, which gives what a click there does.
 */
class Plot extends HTMLElement {
  #drawing;
  #chart;
  #isInSight = false;
  #isStale = true;
  #sight = new IntersectionObserver(entries => {
    this.#isInSight = entries.at(-1).isIntersecting;
    this.#draw();
  }, { rootMargin: "200px" });
  #size = new ResizeObserver(() => this.#chart?.getWidth() === this.clientWidth || this.redraw());

  show(drawing) {
    this.#drawing = drawing;
    this.redraw();
  }

  redraw = () => {
    this.#isStale = true;
    this.#draw();
  };

  highlight(seriesName) {
    this.#chart?.dispatchAction({ type: seriesName === undefined ? "downplay" : "highlight", seriesName });
  }

  connectedCallback() {
    this.#sight.observe(this);
    this.#size.observe(this);
    darkScheme.addEventListener("change", this.redraw);
  }

  disconnectedCallback() {
    this.#sight.disconnect();
    this.#size.disconnect();
    darkScheme.removeEventListener("change", this.redraw);
    this.#chart?.dispose();
    [this.#chart, this.#isInSight, this.#isStale] = [undefined, false, true];
  }

  #draw() {
    if (!this.#isInSight || !this.#isStale || !this.#drawing || this.clientWidth === 0) return;
    this.#isStale = false;
    this.#chart ??= this.#start();
    const theme = themeOf(this);
    const { tooltip, ...option } = this.#drawing.option(theme, this.clientWidth);
    this.#chart.resize();
    this.#chart.setOption({
      animation: false,
      textStyle: { fontFamily: theme.font },
      tooltip: {
        confine: true,
        className: "tip",
        backgroundColor: theme.card,
        borderColor: theme.line,
        textStyle: { color: theme.text, fontSize: 13 },
        ...tooltip,
      },
      ...option,
    }, { notMerge: true });
  }

  #start() {
    const chart = echarts.init(this);
    const actionAt = event => this.#drawing.pick?.(chart, [event.offsetX, event.offsetY]);
    chart.getZr().on("click", event => actionAt(event)?.());
    chart.getZr().on("mousemove", event => chart.getZr().setCursorStyle(actionAt(event) ? "pointer" : "default"));
    return chart;
  }
}

customElements.define("ensweep-plot", Plot);

function themeOf(plot) {
  const style = getComputedStyle(plot);
  const colours = ["card", "line", "text", "quiet", "bad"].map(name => [name, style.getPropertyValue(`--${name}`)]);
  return { ...Object.fromEntries(colours), font: style.fontFamily, isDark: darkScheme.matches };
}

export const createPlot = () => element("ensweep-plot", { role: "img" });

/** What every axis has, with `more` on top. */
export const axisOf = (theme, name, { axisLabel, ...more }) => ({
  name,
  nameLocation: "middle",
  nameGap: 28,
  nameTextStyle: { color: theme.text, fontSize: 13 },
  axisLine: { show: true, onZero: false, lineStyle: { color: theme.quiet } },
  axisLabel: { color: theme.quiet, hideOverlap: true, ...axisLabel },
  splitLine: { lineStyle: { color: theme.line } },
  ...more,
});

/** ECharts would take a string for markup, so a tooltip is always elements. */
export const tipOf = (heading, rows, footnote) => element(
  "div",
  {},
  element("b", {}, heading),
  element("table", {}, rows.map(row => element("tr", {}, row.map(entry => element("td", {}, entry))))),
  footnote && quiet(footnote));
