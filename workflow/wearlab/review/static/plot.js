// Draws the lanes. Plotly gets numbers only: every name is put on the page as text.

import { byId, element, quiet } from "./page.js";

export const MARGIN = { l: 56, r: 0, t: 0, b: 24 }; // style.css lays the surface over the rest
export const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];
const GAP = 0.07; // of a lane's height, above and below it
const MANY_POINTS = 400;

const line = (color, width) => ({ mode: "lines", line: { color, width } });
const marks = (color, size, symbol) => ({ mode: "markers", marker: { color, size, symbol } });
const STYLES = {
  trace: (colour) => line(colour, 1),
  rate: (colour) => line(colour, 1.8),
  device: (colour) => ({ ...line(colour, 1), opacity: 0.6 }),
  reference: () => line("#111827", 1.8),
  unclear: () => line("#b6bdc8", 1.2),
  level: () => line("#e69f00", 1.2),
  interval: (_, isDense) => marks("#0072b2", isDense ? 2.5 : 5),
  beat: () => marks("#009e73", 6),
  odd: (_, isDense) => marks("#d55e00", isDense ? 2.5 : 7),
  placed: () => marks("#7c3aed", 11, "diamond"),
  removed: () => marks("#7c3aed", 10, "x"),
  response: () => marks("#009e73", 8, "triangle-down"),
};
const TAKES_A_COLOUR = ["trace", "rate", "device"];

/** Each lane's top and bottom, as shares of the height from the top. */
export function bandsOf(lanes) {
  const weights = lanes.map((lane) => lane.height ?? 1);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  let reached = 0;
  return weights.map((weight) => [reached / total, (reached += weight) / total]);
}

export function drawLanes({ lanes, ticks }, view) {
  const bands = bandsOf(lanes);
  const layout = {
    margin: MARGIN,
    showlegend: false,
    font: { family: "system-ui, sans-serif", size: 11, color: "#5b6472" },
    xaxis: { ...timeAxis(ticks, view), anchor: "free", position: 0, gridcolor: "#eef0f4" },
  };
  const traces = [];
  const titles = [];
  lanes.forEach((lane, index) => {
    const axis = index ? index + 1 : "";
    const [top, bottom] = bands[index];
    const gap = GAP * (bottom - top);
    layout[`yaxis${axis}`] = {
      domain: [1 - bottom + gap, 1 - top - gap],
      range: lane.range,
      nticks: bottom - top > 0.14 ? 6 : 4,
      zeroline: false,
      showgrid: false,
    };
    const own = tracesOf(lane);
    traces.push(...[...own, { x: [], y: [] }].map((trace) => ({ ...trace, yaxis: `y${axis}` })));
    titles.push(titleOf(lane, own, bottom - top));
  });
  byId("titles").replaceChildren(...titles);
  byId("stage").style.minHeight = `${52 * lanes.length + MARGIN.b}px`;
  const { clientWidth: width, clientHeight: height } = byId("plot");
  return Plotly.react("plot", traces, { ...layout, width, height }, { staticPlot: true });
}

export function timeAxis(ticks, view) {
  return { range: [...view], tickvals: ticks.times, ticktext: ticks.labels, zeroline: false };
}

function tracesOf(lane) {
  const isDense = lane.series.some(({ style, x }) => style !== "trace" && x.length > MANY_POINTS);
  let used = 0;
  return lane.series.map(({ style, x, y }) => {
    const colour = TAKES_A_COLOUR.includes(style) ? COLOURS[used++ % COLOURS.length] : "";
    const look = STYLES[style](colour, isDense);
    return isDense && look.marker ? asDots(x, y, look.marker) : { x, y, ...look };
  });
}

/** Thousands of markers are slow to draw, while one line of very short strokes is not. */
function asDots(x, y, marker) {
  if (x.length <= MANY_POINTS) return { x, y, mode: "markers", marker };
  const reach = (x.at(-1) - x[0]) / 1200;
  return {
    x: x.flatMap((time) => [time - reach, time + reach, null]),
    y: y.flatMap((value) => [value, value, null]),
    ...line(marker.color, marker.size),
  };
}

function titleOf(lane, traces, share) {
  const title = element("div", { title: "Click to enlarge this lane" });
  title.append(element("b", {}, lane.title), " ", quiet(lane.unit));
  if (lane.signals.length === 1) title.append(element("div", {}, quiet(lane.signals[0].source)));
  lane.series.forEach(({ name }, index) => {
    if (!name) return;
    const entry = element("div", { className: "entry" }, name);
    entry.style.setProperty("--colour", traces[index].line.color);
    title.append(entry);
  });
  title.style.height = `${100 * share}%`;
  return title;
}
