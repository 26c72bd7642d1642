import { getFile, publish } from "./api.js";
import { count, create, duration, fill, keepChildren, showProblem, size } from "./page.js";

// Drawing costs the coordinator time, so figures are asked for only while they are in view, and not too often.
const shortestRedrawGap = 10_000;
const redrawShare = 0.05;

export function createSweep(sweep) {
  const card = create("sweep");
  card.drawn = { of: null, notBefore: 0 };
  card.querySelector("details").open = sweep.state === "running" || sweep.state === "waiting";
  return card;
}

export function updateSweep(card, sweep) {
  const share = `${Math.floor(100 * sweep.progress)}%`;
  const isTimed = sweep.state === "running" && sweep.seconds_left !== null;
  card.dataset.state = sweep.state;
  card.querySelector("progress").value = sweep.progress;
  fill(card, {
    name: sweep.name,
    state: sweep.state,
    time: isTimed ? `${share} · ${duration(sweep.seconds_left)} left` : share,
    counts: describeCounts(sweep),
  });
  showProblem(card.querySelector(".message"), sweep.message);
  showDivergences(card.querySelector(".divergences"), sweep.recent_divergences);
  if (card.querySelector("details").open) refreshFiles(card, sweep);
}

function describeCounts({ runs, diverged_attempts: diverged }) {
  const others = [
    [runs.running, "running"],
    [runs.waiting, "waiting"],
    [runs.pruned, "pruned"],
    [diverged, diverged === 1 ? "attempt diverged" : "attempts diverged"],
    [runs.failed, "failed"],
  ];
  const shown = others.filter(([number]) => number > 0).map(([number, what]) => `${count(number)} ${what}`);
  return [`${count(runs.done)} of ${count(runs.total)} runs done`, ...shown].join(" · ");
}

function showDivergences(table, divergences) {
  table.hidden = divergences.length === 0;
  keepChildren(
    table.querySelector("tbody"),
    divergences,
    ({ run_id, attempt }) => `${run_id} ${attempt}`,
    ({ run, attempt, cycle, reason }) => fill(create("divergence"), { run, attempt, cycle: count(cycle), reason }));
}

async function refreshFiles(card, sweep) {
  const moment = `${sweep.state} ${sweep.runs.done} ${sweep.runs.total}`;
  const isEarly = performance.now() < card.drawn.notBefore && sweep.state !== "done";
  if (card.drawn.isBusy || card.drawn.of === moment || isEarly) return;

  const start = performance.now();
  card.drawn.isBusy = true;
  const succeeded = await reportingTo(card, async () => showFiles(card, sweep.name, await publish(sweep.name)));
  const gap = Math.max(shortestRedrawGap, (performance.now() - start) / redrawShare);
  card.drawn = { of: succeeded ? moment : null, notBefore: performance.now() + gap };
}

async function showFiles(card, name, files) {
  keepChildren(
    card.querySelector(".downloads"),
    files.filter(file => !file.path.includes("/")),
    file => file.path,
    file => Object.assign(create("download"), { onclick: () => reportingTo(card, () => download(name, file.path)) }),
    (button, file) => fill(button, { file: file.path, size: size(file.bytes) }));

  const paths = files.map(file => file.path).filter(path => path.endsWith(".png"));
  const figures = await Promise.all(paths.map(async path => ({ path, blob: await getFile(name, path) })));
  keepChildren(card.querySelector(".figures"), figures, figure => figure.path, () => create("figure"), showFigure);
}

function showFigure(link, { path, blob }) {
  const image = link.querySelector("img");
  URL.revokeObjectURL(link.href);
  link.href = image.src = URL.createObjectURL(blob);
  link.download = image.alt = path.split("/").pop();
}

async function download(name, path) {
  await publish(name);
  const href = URL.createObjectURL(await getFile(name, path));
  Object.assign(document.createElement("a"), { href, download: path }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function reportingTo(card, action) {
  const problem = await action().then(() => null, error => `The files could not be fetched: ${error.message}`);
  showProblem(card.querySelector(".file-problem"), problem);
  return problem === null;
}
