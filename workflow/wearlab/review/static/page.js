// What every page needs: the server's answers, elements, and notices.

const NOTICE_MS = 4000;
let noticeTimer;

export const byId = (id) => document.getElementById(id);

/** A GET or, with a body, a POST. A refusal is thrown, in the server's words. */
export async function ask(path, body) {
  const post = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  const response = await fetch(`api/${path}`, body ? post : {}).catch(() => {
    throw new Error("wearlab review has stopped. Start it again: all corrections are saved.");
  });
  if (response.ok) return response.json();
  if (response.status === 409) throw new Error((await response.json()).error);
  throw new Error(`The server answered ${response.status}. Its terminal may say why.`);
}

/** Strings among the children become text, never markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const quiet = (text) => element("span", { className: "quiet" }, text);

export function notify(text, isError = false) {
  Object.assign(byId("notice"), { textContent: text, hidden: false });
  byId("notice").classList.toggle("error", isError);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (byId("notice").hidden = true), NOTICE_MS * (isError ? 3 : 1));
}

export function duration(seconds) {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  if (seconds < 120) return `${seconds.toFixed(0)} s`;
  if (seconds < 7200) return `${(seconds / 60).toFixed(0)} min`;
  return `${(seconds / 3600).toFixed(1)} h`;
}

/** A view of a stretch with some of its surroundings. */
export function around({ start, end }) {
  const margin = Math.max(0.25 * (end - start), 6);
  return [start - margin, end + margin];
}

export function addressOf(code, view) {
  return view ? `#person/${code}/${view[0].toFixed(3)}/${view[1].toFixed(3)}` : `#person/${code}`;
}

/** Places an element between two times of a view. */
export function placed(made, view, start, end = start) {
  const percent = (time) => (100 * (time - view[0])) / (view[1] - view[0]);
  const [left, right] = [Math.max(percent(start), 0), Math.min(percent(end), 100)];
  made.style.left = `${left}%`;
  if (end > start) made.style.width = `${right - left}%`;
  made.hidden = right < left;
  return made;
}
