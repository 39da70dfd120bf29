// The dialog for the telephone: the latest calls, and a call of one's own.

import { closeDialog } from "./dialog.js";
import { html } from "./dom.js";
import { pick, word } from "./words.js";

const SUBJECTS = { train: "callTrain", block: "callBlock", consult: "callConsult" };
const MOST_SHOWN = 8;

// Writes the latest calls into the dialog, if that is there.
export function listCalls(state, list = document.getElementById("calls")) {
  const calls = state.calls.slice(-MOST_SHOWN);
  const latest = `${calls.at(-1)?.number}`;
  if (!list || list.dataset.latest === latest) return;
  list.dataset.latest = latest;
  const items = calls.map((call) => html("li", { value: call.number }, pick(call.words)));
  list.replaceChildren(calls.length ? html("ol", {}, items) : html("p", {}, word("noCalls")));
}

export function telephoneDialog(station, state, here, command) {
  const options = (posts) => posts.map(([value, title]) => html("option", { value }, pick(title)));
  const caller = html("select", { "aria-label": word("from") }, options(station.posts));
  const callee = html("select", { "aria-label": word("to") });
  const offerOthers = () => {
    const others = station.posts.filter(([name]) => name !== caller.value);
    const isNeighbour = ([name]) => station.neighbours.some((neighbour) => neighbour.id === name);
    callee.replaceChildren(...options(others.toSorted((a, b) => isNeighbour(b) - isNeighbour(a))));
  };
  caller.value = here ?? caller.value;
  caller.addEventListener("change", offerOthers);
  offerOthers();
  const buttons = Object.entries(SUBJECTS).map(([subject, words]) => {
    const onclick = () => {
      closeDialog();
      command(`call ${caller.value} to ${callee.value} ${subject}`);
    };
    return html("button", { class: "plain", onclick }, word(words));
  });
  const list = html("div", { id: "calls" });
  listCalls(state, list);
  return [
    html("h2", {}, word("telephone")),
    list,
    html("p", { class: "row" }, word("from"), caller, word("to"), callee),
    html("p", { class: "row" }, buttons),
  ];
}
