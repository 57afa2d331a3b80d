// What lies above and over the lanes: the whole recording, trials, markers and shaded spans.

import { byId, element, placed } from "./page.js";
import { bandsOf } from "./plot.js";

export function drawOverview({ person, doubts, view }) {
  const part = (className, { start, end }) =>
    placed(element("div", { className }), person.extent, start, end);
  byId("overview").replaceChildren(
    ...doubts.map((doubt) => part("doubt", doubt)),
    ...person.corrections.map((correction) => part("corrected", correction)),
    part("seen", { start: view[0], end: view[1] }),
  );
}

export function drawTrials({ person, view }) {
  const parts = person.trials.flatMap((trial, number) => {
    const name = element("div", { className: "trial", title: trial.label }, trial.label);
    const edges = ["start", "end"].map((action) => {
      const edge = element("div", { className: `edge ${action}`, title: `Drag the ${action}` });
      Object.assign(edge.dataset, { action, trial: number });
      return placed(edge, view, trial[action]);
    });
    name.dataset.trial = number;
    return [placed(name, view, trial.start, trial.end), ...edges];
  });
  const markers = person.markers.map(({ time, label }) =>
    placed(element("div", { className: "marker", title: label }, "▼"), view, time),
  );
  byId("trials").replaceChildren(...[...parts, ...markers].filter((part) => !part.hidden));
}

export function drawShading({ person, lanes, view, doubt }) {
  const bands = bandsOf(lanes);
  const spans = lanes.flatMap((lane, index) =>
    lane.shaded.map(({ start, end, style, why }) => {
      const span = element("div", { className: `shaded ${style}`, title: why }, why);
      const [top, bottom] = bands[index];
      Object.assign(span.style, { top: `${100 * top}%`, bottom: `${100 - 100 * bottom}%` });
      return placed(span, view, start, end);
    }),
  );
  const rules = bands.map(([, bottom]) => {
    const rule = element("div", { className: "rule" });
    rule.style.top = `${100 * bottom}%`;
    return rule;
  });
  const edges = person.trials
    .flatMap(({ start, end }) => [start, end])
    .map((time) => placed(element("div", { className: "limit" }), view, time));
  if (doubt) spans.push(placed(element("div", { className: "doubt" }), view, doubt.start, doubt.end));
  byId("surface").replaceChildren(...spans, ...rules, ...edges);
}
