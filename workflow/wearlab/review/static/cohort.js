// Everyone's signals and how much of each was kept, with the most doubtful first.

import { addressOf, around, ask, byId, duration, element, quiet } from "./page.js";

const HEADINGS = ["Person", "Signals, and the share of trial time kept", "Look here first", ""];
const [GOOD, POOR] = [0.8, 0.5];

export async function showCohort(people, signal) {
  const done = people.filter((person) => person.is_reviewed).length;
  const head = element("tr", {}, ...HEADINGS.map((text) => element("th", {}, text)));
  const body = element("tbody");
  byId("page").append(
    element("h1", {}, "Cohort ", quiet(`${done} of ${people.length} reviewed`)),
    element("table", {}, element("thead", {}, head), body),
  );
  const rows = people.map((person) => ({ person, worst: -1, row: rowOf(person) }));
  body.append(...rows.map(({ row }) => row));
  // One at a time, so that the server is free as soon as somebody is opened.
  for (const each of rows) {
    const summary = await ask(`people/${each.person.code}/summary`).catch((error) => ({ error }));
    if (signal.aborted) return;
    each.row = rowOf(each.person, summary);
    each.worst = summary.doubts?.[0]?.seconds ?? 0;
    body.replaceChildren(...rows.toSorted(byUrgency).map(({ row }) => row));
  }
}

const byUrgency = (a, b) => a.person.is_reviewed - b.person.is_reviewed || b.worst - a.worst;

function rowOf(person, summary = {}) {
  const { signals = [], doubts = [], corrections = 0, group = "", error } = summary;
  const name = element("a", { href: addressOf(person.code), className: "name" }, person.label);
  const cells = [
    [name, quiet([person.dataset, group].filter(Boolean).join(" · "))],
    error ? [error.message] : sensorsOf(signals),
    doubts.slice(0, 3).map((doubt) => doubtOf(person, doubt)),
    [
      element("span", { className: "done" }, person.is_reviewed ? "✓ Reviewed" : ""),
      quiet(corrections ? `Corrections: ${corrections}` : ""),
    ],
  ];
  return element("tr", {}, ...cells.map((children) => element("td", {}, ...children)));
}

function sensorsOf(signals) {
  return [...new Set(signals.map(({ source }) => source))].map((source) => {
    const own = signals.filter((each) => each.source === source);
    return element("div", { className: "sensor" }, quiet(source), ...own.map(chipOf));
  });
}

function chipOf({ name, kept }) {
  if (kept === undefined) return element("span", { className: "chip" }, name);
  const grade = kept >= GOOD ? "good" : kept >= POOR ? "fair" : "poor";
  const share = element("b", {}, `${Math.round(100 * kept)}%`);
  return element("span", { className: `chip ${grade}` }, `${name} `, share);
}

function doubtOf(person, doubt) {
  const text = `${doubt.signal}: ${duration(doubt.seconds)} at ${doubt.at}`;
  return element("a", { href: addressOf(person.code, around(doubt)), title: doubt.why }, text);
}
