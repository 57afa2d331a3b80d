// A heart-rate study: each method's track over the spectra, with the worst recordings first.

import { addressOf, ask, byId, element, quiet } from "./page.js";
import { timeAxis } from "./plot.js";

const COLOURS = ["#d55e00", "#009e73", "#cc79a7", "#e69f00", "#7c3aed", "#8c510a", "#e11d48"];
const SHADES = [[0, "#ffffff"], [0.35, "#e3eef7"], [1, "#3f86bd"]];

export async function showTracks(study, signal) {
  const path = `studies/${encodeURIComponent(study)}`;
  const { methods, recordings } = await ask(path);
  if (signal.aborted) return;
  const options = methods.map(({ label }) => element("option", {}, label));
  const choice = element("select", { onchange: () => sort() }, ...options);
  const list = element("ol", { className: "list" });
  const heading = element("div", { className: "bar" });
  const legend = element("div", { className: "bar legend" });
  const plot = element("div", { id: "spectra" });
  const hint = "Darker is stronger within each window. Drag to zoom, and double-click for all.";
  const keys = element("span", {}, element("kbd", {}, "N"), " ", element("kbd", {}, "P"));
  byId("page").append(
    element("section", { className: "work" }, heading, legend, plot, quiet(hint)),
    element("aside", {}, element("h2", {}, "Worst first, for", keys), choice, list),
  );
  const shown = new Set();
  let current, answer;

  function sort() {
    const { name } = methods[choice.selectedIndex];
    const error = (recording) => recording.errors[name] ?? -1;
    recordings.sort((a, b) => error(b) - error(a));
    shown.clear();
    shown.add(name);
    list.replaceChildren(...recordings.map((each) => itemOf(each, name, () => open(each))));
    return open(recordings[0]);
  }

  async function open(recording, view) {
    if (!recording) return;
    current = recording;
    const query = view ? `?start=${view[0]}&end=${view[1]}` : "";
    const found = await ask(`${path}/${recording.number}${query}`);
    if (signal.aborted || recording !== current) return;
    answer = found;
    list.querySelector(".current")?.classList.remove("current");
    const item = list.children[recordings.indexOf(recording)];
    item.classList.add("current");
    item.scrollIntoView({ block: "nearest" });
    const link = element("a", { href: addressOf(recording.code, answer.view) }, "See the signals");
    heading.replaceChildren(element("h1", {}, recording.label), quiet(answer.title), link);
    legend.replaceChildren(entryOf("Reference", "#111827"), ...methods.map(toggleOf));
    await draw();
  }

  function toggleOf({ name, label }, index) {
    const onchange = () => {
      if (!shown.delete(name)) shown.add(name);
      draw();
    };
    const box = element("input", { type: "checkbox", checked: shown.has(name), onchange });
    const entry = entryOf(`${label} `, COLOURS[index % COLOURS.length]);
    return element("label", {}, box, entry, quiet(errorText(current.errors[name])));
  }

  function draw() {
    const lines = methods
      .map(({ name }, index) => [name, COLOURS[index % COLOURS.length]])
      .filter(([name]) => shown.has(name) && name in answer.methods)
      .map(([name, colour]) => [answer.methods[name], colour]);
    return drawSpectra(plot, answer, [[answer.reference, "#111827"], ...lines]);
  }

  function press(event) {
    const step = { n: 1, p: -1 }[event.key];
    if (step && event.target !== choice) open(recordings[recordings.indexOf(current) + step]);
  }

  addEventListener("keydown", press, { signal });
  await sort();
  plot.on?.("plotly_doubleclick", () => open(current));
  plot.on?.("plotly_relayout", (change) => {
    if ("xaxis.range[0]" in change) open(current, [0, 1].map((n) => change[`xaxis.range[${n}]`]));
  });
}

const errorText = (bpm) => (bpm === null ? "not scored" : `${bpm.toFixed(1)} bpm off`);

function entryOf(text, colour) {
  const entry = element("span", { className: "entry" }, text);
  entry.style.setProperty("--colour", colour);
  return entry;
}

function itemOf({ label, trial, source, errors }, method, onclick) {
  const parts = [
    element("b", {}, label),
    element("time", {}, errorText(errors[method])),
    quiet([trial, source].filter(Boolean).join(" · ")),
  ];
  return element("li", {}, element("button", { onclick }, ...parts));
}

function drawSpectra(plot, { spectra, ticks, view }, lines) {
  const layout = {
    margin: { l: 60, r: 10, t: 10, b: 30 },
    showlegend: false,
    hovermode: false,
    font: { family: "system-ui, sans-serif", size: 12, color: "#5b6472" },
    xaxis: { ...timeAxis(ticks, view), anchor: "free", position: 0, showgrid: false },
  };
  const traces = spectra.flatMap(({ title, x, y, z }, index) => {
    const axis = index ? index + 1 : "";
    const top = 1 - index / spectra.length;
    layout[`yaxis${axis}`] = {
      domain: [top - 0.96 / spectra.length, top],
      range: [30, 220],
      fixedrange: true,
      showgrid: false,
      title: { text: `${title}, per minute` },
    };
    const shades = { colorscale: SHADES, showscale: false, zmin: 0, zmax: 100 };
    return [
      { type: "heatmap", x, y, z, ...shades },
      ...lines.map(([track, color]) => ({ ...track, mode: "lines", line: { color, width: 2 } })),
    ].map((trace) => ({ ...trace, yaxis: `y${axis}` }));
  });
  const options = { displayModeBar: false, responsive: true, doubleClick: false, showTips: false };
  return Plotly.react(plot, traces, layout, options);
}
