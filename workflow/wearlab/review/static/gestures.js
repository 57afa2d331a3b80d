// Turns the pointer's drags and clicks into views and corrections.

import { byId, duration, element, notify, placed } from "./page.js";
import { bandsOf } from "./plot.js";

const NEAR_PX = 7; // a click this near to a beat means that beat
const DRAG_PX = 4;
const SNAP_S = 0.04;

/** `state` is the page's own; `act` has its `look(view)` and `correct(correction)`. */
export function listen(state, act) {
  const surface = byId("surface");
  const timeAt = (event, view = state.view) => {
    const box = surface.getBoundingClientRect();
    return view[0] + ((event.clientX - box.left) / box.width) * (view[1] - view[0]);
  };
  const laneAt = (event) => {
    const box = surface.getBoundingClientRect();
    const share = (event.clientY - box.top) / box.height;
    return state.lanes[bandsOf(state.lanes).findIndex(([, bottom]) => share <= bottom)];
  };

  /** Shows a drag as a band, and gives `finish` its two times and whether it was only a click. */
  function select(down, finish) {
    const from = timeAt(down);
    const band = element("div", { className: `band ${state.tool}` });
    follow(
      (event) => {
        const ends = [from, timeAt(event)].sort((a, b) => a - b);
        surface.append(placed(band, state.view, ...ends));
      },
      (event) => {
        band.remove();
        finish(from, timeAt(event), Math.abs(event.clientX - down.clientX) < DRAG_PX);
      },
    );
  }

  surface.onpointerdown = (down) => {
    const lane = laneAt(down);
    if (down.button !== 0 || !lane) return;
    if (state.tool === "pan" || down.shiftKey) {
      const view = state.view;
      const pan = (event) => act.look(view.map((t) => t + timeAt(down, view) - timeAt(event, view)));
      follow(pan, pan);
      return;
    }
    select(down, (from, to, isClick) => {
      const span = [Math.min(from, to), Math.max(from, to)];
      const nearS = (NEAR_PX * (state.view[1] - state.view[0])) / surface.clientWidth;
      if (state.tool === "beats") editBeat(lane, from, isClick ? null : to, nearS, act);
      else if (isClick) return;
      else if (state.tool === "zoom") act.look(span);
      else askWhy(lane, span, act);
    });
  };

  surface.onwheel = (event) => {
    event.preventDefault();
    const [centre, factor] = [timeAt(event), Math.exp(event.deltaY / 400)];
    const shift = (event.deltaX * (state.view[1] - state.view[0])) / surface.clientWidth;
    act.look(state.view.map((time) => centre + (time - centre) * factor + shift));
  };

  byId("trials").onpointerdown = (down) => {
    const { action, trial } = down.target.dataset;
    if (trial === undefined) return;
    const { start, end } = state.person.trials[trial];
    select(down, (_, time, isClick) => {
      if (isClick) act.look([start - 0.05 * (end - start), end + 0.05 * (end - start)]);
      else if (action) act.correct({ action, trial: Number(trial), time });
    });
  };

  byId("overview").onclick = (event) => {
    const shift = timeAt(event, state.person.extent) - (state.view[0] + state.view[1]) / 2;
    act.look(state.view.map((time) => time + shift));
  };
}

function follow(move, release) {
  const drag = new AbortController();
  const options = { signal: drag.signal };
  addEventListener("pointermove", move, options);
  addEventListener("pointerup", release, options);
  addEventListener("pointerup", () => drag.abort(), options);
  addEventListener("pointercancel", () => drag.abort(), options);
}

function editBeat(lane, from, to, nearS, act) {
  if (lane.beats === undefined) return notify("Beats are edited on an ECG, a PPG or intervals.");
  if (lane.beats === null) return notify("Zoom in until single beats can be told apart.");
  const [signal] = lane.signals;
  const [beat] = lane.beats
    .filter((time) => Math.abs(time - from) <= nearS)
    .sort((a, b) => Math.abs(a - from) - Math.abs(b - from));
  if (beat === undefined) {
    if (to === null) act.correct({ ...signal, action: "add", time: snapped(lane, from) });
  } else if (to === null) act.correct({ ...signal, action: "remove", time: beat });
  else act.correct({ ...signal, action: "move", time: beat, to: snapped(lane, to) });
}

/** On an ECG, the nearby sample that stands out most. No hand is as exact as an R peak. */
function snapped(lane, time) {
  const [trace] = lane.series;
  if (!lane.snaps) return time;
  const levels = trace.y.filter((y) => y !== null).sort((a, b) => a - b);
  const height = (index) => Math.abs(trace.y[index] - levels[levels.length >> 1]);
  const [peak] = [...trace.x.keys()]
    .filter((index) => trace.y[index] !== null && Math.abs(trace.x[index] - time) <= SNAP_S)
    .sort((a, b) => height(b) - height(a));
  return trace.x[peak] ?? time;
}

function askWhy(lane, [start, end], act) {
  const named = lane.signals.filter(({ kind }) => kind);
  const scopes = [
    ...named.map(({ sensor, kind, source }) => [`only ${kind} of ${source}`, { sensor, kind }]),
    ...new Map(lane.signals.map(({ sensor, source }) => [`every signal of ${source}`, { sensor }])),
    ["every signal of every sensor", {}],
  ];
  byId("scope").replaceChildren(...scopes.map(([text]) => element("option", {}, text)));
  byId("span").textContent = `Exclude ${duration(end - start)}`;
  const dialog = byId("why");
  dialog.returnValue = "";
  dialog.onclose = () => {
    if (dialog.returnValue !== "exclude") return;
    const [, scope] = scopes[byId("scope").selectedIndex];
    act.correct({ ...scope, action: "exclude", start, end, reason: byId("reason").value });
  };
  dialog.showModal();
  byId("reason").select();
}
