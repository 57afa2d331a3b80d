// One person's page: what is in view, and keeping it in step with the sheets.

import { listen } from "./gestures.js";
import { addressOf, around, ask, byId, notify } from "./page.js";
import { listCorrections, listDoubts, showMeasures } from "./panels.js";
import { drawLanes } from "./plot.js";
import { drawOverview, drawShading, drawTrials } from "./strips.js";

const SHORTEST_VIEW_S = 0.5;
const ENLARGED = 6; // times a lane's usual height

export async function showPerson(code, view, signal) {
  const person = await ask(`people/${code}`);
  if (signal.aborted) return;
  byId("page").append(byId("person").content.cloneNode(true));
  const page = new PersonPage(code, person, signal);
  page.view = page.limited(view[1] > view[0] ? view : person.extent);
  page.bind();
  await page.refresh();
}

class PersonPage {
  lanes = [];
  doubts = [];
  doubt = null; // the one that was last stepped to
  enlarged = null; // the number of a lane
  firstValues = new Map();
  isDrawing = false;
  isStale = false;
  toMeasure = ""; // the view whose measures have yet to be asked for
  saving = Promise.resolve();

  constructor(code, person, signal) {
    Object.assign(this, { code, person, signal, path: `people/${code}` });
  }

  bind() {
    const { signal } = this;
    listen(this, { look: (view) => this.look(view), correct: (done) => this.correct(done) });
    for (const button of document.querySelectorAll("[data-tool]")) {
      button.onclick = () => this.choose(button.dataset.tool);
    }
    byId("titles").onclick = ({ target, currentTarget }) => {
      const number = [...currentTarget.children].findIndex((title) => title.contains(target));
      this.enlarged = number === this.enlarged ? null : number;
      this.draw();
    };
    byId("whole").onclick = () => this.look(this.person.extent);
    byId("undo").onclick = () => this.undo();
    byId("reviewed").onclick = () => this.toggleReviewed();
    addEventListener("keydown", (event) => this.press(event), { signal });
    addEventListener("resize", () => this.draw(), { signal });
    addEventListener("focus", () => this.refresh(), { signal }); // a sheet may have been edited
    this.choose("zoom");
  }

  press(event) {
    const key = event.key.toLowerCase();
    const isCommand = event.ctrlKey || event.metaKey || event.altKey;
    if (byId("why").open || (isCommand && key !== "z")) return;
    const [start, end] = this.view;
    const length = end - start;
    const actions = {
      z: () => (isCommand ? this.undo() : this.choose("zoom")),
      m: () => this.choose("pan"),
      x: () => this.choose("exclude"),
      b: () => this.choose("beats"),
      u: () => this.undo(),
      r: () => this.toggleReviewed(),
      n: () => this.step(1),
      p: () => this.step(-1),
      0: () => this.look(this.person.extent),
      arrowleft: () => this.look([start - length / 2, end - length / 2]),
      arrowright: () => this.look([start + length / 2, end + length / 2]),
      arrowup: () => this.look([start + length / 4, end - length / 4]),
      arrowdown: () => this.look([start - length / 2, end + length / 2]),
    };
    if (!(key in actions)) return;
    event.preventDefault();
    actions[key]();
  }

  choose(tool) {
    this.tool = byId("surface").className = tool;
    for (const button of document.querySelectorAll("[data-tool]")) {
      button.setAttribute("aria-pressed", button.dataset.tool === tool);
    }
  }

  /** By length and not by place in the list, since a doubt that is dealt with leaves it. */
  step(direction) {
    const order = (a, b) => b.seconds - a.seconds || a.start - b.start;
    const ordered = this.doubts.toSorted((a, b) => direction * order(a, b));
    const next = ordered.find((each) => !this.doubt || direction * order(each, this.doubt) > 0);
    if (next) this.goTo(next);
    else notify("There are no more doubtful stretches that way.");
  }

  goTo(doubt) {
    this.doubt = doubt;
    listDoubts(this.doubts, doubt, (each) => this.goTo(each));
    this.look(around(doubt));
  }

  /** A view that lies within the recording. */
  limited([start, end]) {
    const [first, last] = this.person.extent;
    const length = Math.min(Math.max(end - start, SHORTEST_VIEW_S), last - first);
    const from = Math.min(Math.max((start + end - length) / 2, first), last - length);
    return [from, from + length];
  }

  look(view) {
    this.view = this.limited(view);
    this.draw();
  }

  /** Asks for one view at a time, and skips those that were passed meanwhile. */
  async draw() {
    this.isStale = true;
    drawOverview(this);
    if (this.isDrawing) return;
    this.isDrawing = true;
    byId("stage").setAttribute("aria-busy", true);
    try {
      while (this.isStale) {
        this.isStale = false;
        const view = this.view;
        const query = `?start=${view[0]}&end=${view[1]}`;
        const answer = await ask(`${this.path}/lanes${query}`);
        if (this.signal.aborted) return;
        this.lanes = answer.lanes;
        if (this.enlarged in this.lanes) this.lanes[this.enlarged].height = ENLARGED;
        await drawLanes(answer, view);
        drawTrials({ ...this, view });
        drawShading({ ...this, view });
        if (this.isStale) continue;
        history.replaceState(null, "", addressOf(this.code, view));
        byId("stage").setAttribute("aria-busy", false);
        this.measure(query);
      }
    } finally {
      this.isDrawing = false;
    }
  }

  /** Likewise. The table is dimmed while its numbers may be out of date. */
  async measure(query) {
    const table = byId("measures");
    this.toMeasure = query;
    if (table.ariaBusy === "true") return;
    table.ariaBusy = "true";
    try {
      while (this.toMeasure) {
        const asked = ask(`${this.path}/measures${this.toMeasure}`);
        this.toMeasure = "";
        const answer = await asked;
        if (this.signal.aborted) return;
        showMeasures(answer, this.firstValues);
      }
    } finally {
      table.ariaBusy = "false";
    }
  }

  async refresh() {
    const person = await ask(this.path);
    if (this.signal.aborted) return;
    this.person = person;
    byId("name").textContent = person.label;
    byId("about").textContent = [person.dataset, person.group].filter(Boolean).join(" · ");
    byId("undo").disabled = !person.can_undo;
    byId("reviewed").setAttribute("aria-pressed", person.is_reviewed);
    listCorrections(person, (correction) => this.look(around(correction)));
    await this.draw();
    const { doubts } = await ask(`${this.path}/summary`);
    if (this.signal.aborted) return;
    this.doubts = doubts;
    listDoubts(doubts, this.doubt, (each) => this.goTo(each));
    drawOverview(this);
  }

  /** Changes wait their turn, as each must know the sheets that the one before it left. */
  change(what, body, told) {
    this.saving = this.saving
      .then(() => ask(`${this.path}/${what}`, { ...body(), version: this.person.version }))
      .then((answer) => notify(told(answer)))
      .catch((error) => notify(error.message, true))
      .then(() => this.refresh())
      .catch((error) => notify(error.message, true));
  }

  correct(done) {
    const told = ({ sheet }) => `Saved in ${sheet}. The next run applies it.`;
    this.change("corrections", () => done, told);
  }

  undo() {
    this.change("undo", () => ({}), () => "Undone.");
  }

  toggleReviewed() {
    const told = () => (this.person.is_reviewed ? "No longer reviewed." : "Marked as reviewed.");
    this.change("reviewed", () => ({ is_reviewed: !this.person.is_reviewed }), told);
  }
}
