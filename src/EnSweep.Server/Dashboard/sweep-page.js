import { getCell, getResults } from "./api.js";
import { byId, showProblem } from "./page.js";
import { showReplay } from "./replay.js";
import { ResultsView } from "./view/results.js";

/** The coordinator reads a whole ledger for each answer, so the page rests for this many times as long. */
const restPerWork = 10;

let page;

/** The name of the sweep whose page is open; null on the overview. */
export const openSweep = () => new URLSearchParams(location.hash.slice(1)).get("sweep");

export const linkTo = name => `#${new URLSearchParams({ sweep: name })}`;

/** Keeps the results view up to date with the open sweep's status, which is undefined if there is none. */
export async function followResults(sweep) {
  if (page?.name !== sweep?.name) {
    document.querySelector("dialog[open]")?.close();
    byId("results").hidden = true;
    page = sweep && createPage(sweep.name);
  }
  byId("reading").hidden = !page || page.shown !== undefined;
  showProblem(byId("results-problem"), openSweep() !== null && !page ? "There is no such sweep." : page?.problem);
  if (!page) return;

  const [mine, started] = [page, performance.now()];
  const news = JSON.stringify([sweep.state, sweep.runs.total, sweep.runs.done, sweep.diverged_attempts]);
  if (news === mine.shown || started < mine.restsUntil) return;
  mine.restsUntil = Infinity;
  try {
    const results = await getResults(mine.name);
    if (mine !== page) return;
    [byId("results").hidden, byId("reading").hidden] = [false, true];
    mine.view.show(results);
    [mine.shown, mine.problem] = [news, null];
  } catch (error) {
    mine.problem = `The results could not be read: ${error.message}`;
  }
  mine.restsUntil = started + restPerWork * (performance.now() - started);
}

const createPage = name => ({
  name,
  view: new ResultsView(byId("plots"), byId("table"), {
    getCell: id => getCell(name, id),
    replay: attempt => showReplay(name, attempt),
  }),
});
