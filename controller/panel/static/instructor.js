// The instructor's post, which breaks and mends the emulator's detectors, points and bridges.

import { all, html, row } from "./dom.js";
import { capital, pick, word } from "./words.js";

/** @import { Command, State, Station } from "./types.js" */

/** @param {Station} station @param {State} state @param {Command} command */
export function instructorDialog(station, state, command) {
  const toggle = (id) => {
    const onclick = () => {
      const hasFailed = button.getAttribute("aria-pressed") === "true";
      command(hasFailed ? `mend ${id}` : `fail ${id}`);
    };
    const attributes = { class: "plain", "data-fails": id, "aria-pressed": state.failed.includes(id), onclick };
    const button = html("button", attributes, capital(pick(station.elements[id].label)));
    return button;
  };
  const togglesUnder = (title, ids) => (ids.length ? [html("h3", {}, word(title)), row(ids.map(toggle))] : []);
  return [
    html("h2", {}, word("instructor")),
    ...togglesUnder("jam", station.mechanisms),
    ...togglesUnder("deadDetector", Object.keys(station.sections)),
  ];
}

// Keeps the buttons of an open instructor's dialog current.
/** @param {State} state */
export function showFailures({ failed }) {
  for (const node of all("[data-fails]")) node.setAttribute("aria-pressed", `${failed.includes(node.dataset.fails)}`);
}
