// Whenever something on the page is old, the badge and a notice say so.
import { byId, clock, showProblem } from "./page.js";

/** Numbers that are older than this many milliseconds are not called live. */
export const shelfLife = 4000;

let connection = { state: "connecting" };
let resultsAge;
let watchdog;

function show() {
  const state = connection.state === "live" && resultsAge ? "updating" : connection.state;
  const badge = byId("connection");
  if (badge.textContent !== state) badge.dataset.state = badge.textContent = state;
  document.body.classList.toggle("stale", connection.problem !== undefined);
  document.querySelectorAll(".age").forEach(line => showProblem(line, connection.problem ?? resultsAge));
}

export function showConnection(state, problem) {
  clearTimeout(watchdog);
  connection = { state, problem };
  show();
}

/** The status that was asked for at this time has come. It is live until it grows old. */
export function showAnswered(askedAt) {
  const life = askedAt + shelfLife - Date.now();
  const expire = () =>
    showConnection("delayed", `These numbers are from ${clock(askedAt)}. Waiting for the coordinator's next answer…`);
  if (life <= 0) return expire();
  showConnection("live");
  watchdog = setTimeout(expire, life);
}

/** Says why the open sweep's results are old. Without a text they are current. */
export function showResultsAge(text) {
  resultsAge = text;
  show();
}
