// The dialog for the telephone: the latest calls, and a call of one's own.

import { closeDialog } from "./dialog.js";
import { button, byId, html, row } from "./dom.js";
import { pick, word } from "./words.js";

/** @import { Command, State, Station } from "./types.js" */

// The word on the button for each subject of a call.
const SUBJECTS = { train: "callTrain", block: "callBlock", consult: "callConsult" };
const MOST_SHOWN = 8;

// Writes the latest calls into the dialog, if that is there.
/** @param {State} state */
export function listCalls(state, list = byId("calls")) {
  const calls = state.calls.slice(-MOST_SHOWN);
  const latest = `${calls.at(-1)?.number}`;
  if (!list || list.dataset.latest === latest) return;
  list.dataset.latest = latest;
  const items = calls.map((call) => html("li", { value: call.number }, pick(call.words)));
  list.replaceChildren(calls.length ? html("ol", {}, items) : html("p", {}, word("noCalls")));
}

/** @param {Station} station @param {State} state @param {string | null} shownPost @param {Command} command */
export function telephoneDialog(station, state, shownPost, command) {
  const options = (posts) => posts.map(([value, title]) => html("option", { value }, pick(title)));
  const caller = html("select", { "aria-label": word("from") }, options(station.posts));
  const callee = html("select", { "aria-label": word("to") });
  const offerOthers = () => {
    const others = station.posts.filter(([name]) => name !== caller.value);
    const neighbours = others.filter(([name]) => station.neighbours.some((neighbour) => neighbour.id === name));
    const ownPosts = others.filter((post) => !neighbours.includes(post));
    callee.replaceChildren(...options(neighbours), ...options(ownPosts));
  };
  caller.value = shownPost ?? caller.value;
  caller.addEventListener("change", offerOthers);
  offerOthers();
  const buttons = Object.entries(SUBJECTS).map(([subject, words]) => {
    const onclick = () => {
      closeDialog();
      command(`call ${caller.value} to ${callee.value} ${subject}`);
    };
    return button(word(words), onclick);
  });
  const list = html("div", { id: "calls" });
  listCalls(state, list);
  return [html("h2", {}, word("telephone")), list, row(word("from"), caller, word("to"), callee), row(buttons)];
}
