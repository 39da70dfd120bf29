// What the trains dialog has for a train of the roster: the choice of its place, its status, and its throttle.

import { all, html, setText } from "./dom.js";
import { pick, spokenName, word } from "./words.js";

/** @import { Command, RosterTrain, State, Station } from "./types.js" */

const TOP_STEP = 126;

// A choice of where a train stands. The value of each option is the end of a `name` command.
/** @param {Station} station @param {RosterTrain} train */
export function namingChoice(station, train) {
  const option = (value, words) => html("option", { value }, words);
  const atNeighbours = station.neighbours.map(({ id, name }) => option(`at ${id}`, pick(name)));
  const onSections = Object.keys(station.sections).flatMap((id) => [
    option(`on ${id} toward east`, `${spokenName(id)} \u2192`),
    option(`on ${id} toward west`, `\u2190 ${spokenName(id)}`),
  ]);
  const attributes = { "aria-label": `${train.name}: ${word("standsAt")}`, title: word("facing") };
  return html("select", attributes, atNeighbours, onSections);
}

/** @param {RosterTrain} train @param {Command} command */
export function throttle(train, command) {
  const slider = html("input", {
    type: "range",
    min: 0,
    max: TOP_STEP,
    value: train.step,
    "data-throttle": train.name,
    "aria-label": `${train.name}: ${word("throttle")}`,
    onchange: () => command(`throttle ${train.name} ${slider.value}`),
  });
  return slider;
}

/** @param {RosterTrain} train */
function statusOf({ at, mode, seen }) {
  if (!at) return "";
  const status = `${spokenName(at)}, ${word(`${mode}Mode`)}`;
  return seen ? `${status}, RailCom \u2713` : status;
}

/** @param {RosterTrain} train */
export const statusLine = (train) => html("span", { "data-status": train.name }, statusOf(train));

// Keeps the statuses and throttles of an open dialog current. A slider that somebody holds is left alone.
/** @param {State} state */
export function showRoster({ roster }) {
  const named = (name) => roster.find((train) => train.name === name);
  for (const node of all("[data-status]")) setText(node, statusOf(named(node.dataset.status)));
  const sliders = /** @type {HTMLInputElement[]} */ (all("[data-throttle]:not(:active)"));
  for (const slider of sliders) slider.value = `${named(slider.dataset.throttle).step}`;
}
