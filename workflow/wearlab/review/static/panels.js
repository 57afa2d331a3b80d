// The lists beside the plot, and the measures under it.

import { byId, duration, element, quiet } from "./page.js";

function fill(id, items, ifEmpty) {
  byId(id).replaceChildren(...(items.length ? items : [element("li", {}, quiet(ifEmpty))]));
}

function item(heading, at, detail, onclick) {
  const parts = [element("b", {}, heading), element("time", {}, at), quiet(detail)];
  return element("li", {}, element("button", { onclick }, ...parts));
}

export function listDoubts(doubts, current, go) {
  const items = doubts.map((doubt) => {
    const heading = `${doubt.signal}, ${duration(doubt.seconds)}`;
    const made = item(heading, doubt.at, `${doubt.source}: ${doubt.why}`, () => go(doubt));
    made.classList.toggle("current", doubt.start === current?.start && doubt.why === current.why);
    return made;
  });
  fill("doubts", items, "None found.");
  byId("doubts").querySelector(".current")?.scrollIntoView({ block: "nearest" });
}

export function listCorrections(person, go) {
  const items = person.corrections.map((each) => {
    const detail = [each.about, each.reason].filter(Boolean).join(": ");
    return item(each.what, each.at, detail, () => go(each));
  });
  fill("corrections", items.reverse(), "None yet. Each is saved as you make it.");
  const leftOut = person.left_out.map((text) => element("li", {}, `Left out: ${text}`));
  byId("left-out").replaceChildren(...leftOut);
}

/** `first` remembers each value as it was first seen, to show what the corrections changed. */
export function showMeasures({ columns, rows }, first) {
  if (!rows.length) {
    byId("measures").replaceChildren(quiet("No period of a physiology study is in view."));
    return;
  }
  const shown = columns.filter(({ name }) => rows.some((row) => name in row.cells));
  const headings = shown.map(({ label, unit }) => element("th", {}, `${label} `, quiet(unit)));
  const lines = rows.map((row) =>
    element(
      "tr",
      {},
      element("th", {}, `${row.period} `, quiet(row.source)),
      ...shown.map(({ name }) => cellOf(row, name, first)),
    ),
  );
  const head = element("thead", {}, element("tr", {}, element("th", {}, "Period"), ...headings));
  byId("measures").replaceChildren(element("table", {}, head, element("tbody", {}, ...lines)));
}

function cellOf(row, name, first) {
  if (!(name in row.cells)) return element("td");
  const { value, coverage, reason } = row.cells[name];
  const text = value === null ? "–" : value.toFixed(Math.abs(value) < 10 ? 2 : 1);
  const place = JSON.stringify([row.period, row.source, name]);
  if (!first.has(place)) first.set(place, text);
  const title = reason || `from ${Math.round(100 * coverage)}% of the period`;
  const cell = element("td", { title }, element("span", {}, text));
  cell.dataset.measure = name;
  if (first.get(place) !== text) {
    cell.className = "changed";
    cell.prepend(element("s", {}, first.get(place)), " ");
  }
  return cell;
}
