// What a tap on a section of the diagram offers: to put a train down there, or to give an order from there.

import { closeDialog, openDialog } from "./dialog.js";
import { button, html, row } from "./dom.js";
import { say } from "./strip.js";
import { freeNumber, trainNames } from "./trains.js";
import { capital, pick, spokenName, word } from "./words.js";

/** @import { Command, State, Station } from "./types.js" */
const PATIENCE_MS = 15_000;

// Handles the taps on sections. An order takes two of them, so this remembers the first.
export class SectionTaps {
  #page;
  /** @type {string | null} */
  #origin = null;
  #timer = 0;

  /** @param {{ command: Command, light: (ids: string[], kind: "fits") => void }} page */
  constructor(page) {
    this.#page = page;
  }

  /** @param {Station} station @param {State} state @param {string} section */
  tap(station, state, section) {
    const origin = this.#origin;
    this.cancel();
    if (!origin) this.#offer(station, state, section);
    else if (origin !== section) this.#order(state, origin, section);
  }

  cancel() {
    clearTimeout(this.#timer);
    if (!this.#origin) return;
    this.#origin = null;
    say("");
    this.#page.light([], "fits");
  }

  /** @param {Station} station @param {State} state @param {string} section */
  #offer(station, state, section) {
    const choice = (words, act) =>
      button(words, () => {
        closeDialog();
        act();
      });
    const bothWays = (words, verb, name) => {
      const put = (way) => this.#page.command(`${verb} ${name} on ${section} toward ${way}`);
      return row(
        choice(`← ${words}`, () => put("west")),
        choice(`${words} →`, () => put("east")),
      );
    };
    const canPutDown = state.mode !== "hardware" && state.elements[section] === "clear";
    const unplaced = state.roster.filter((train) => !train.at);
    openDialog([
      html("h2", {}, capital(pick(station.elements[section].label))),
      canPutDown && bothWays(word("putDown"), "train", freeNumber(state)),
      ...unplaced.map(({ name }) => bothWays(`${name} ${word("standsHere")}`, "name", name)),
      row(choice(word("orderFromHere"), () => this.#awaitGoal(section))),
    ]);
  }

  #awaitGoal(origin) {
    this.#origin = origin;
    say(`${word("order")}: ${word("from")} ${spokenName(origin)}. ${word("tapGoal")}`);
    this.#page.light([origin], "fits");
    this.#timer = setTimeout(() => this.cancel(), PATIENCE_MS);
  }

  // Gives the order. A train that we know to stand at its origin is driven on it too.
  /** @param {State} state @param {string} origin @param {string} goal */
  #order(state, origin, goal) {
    const train = trainNames(state).find((name) => state.elements[`train.${name}`] === origin);
    this.#page.command(train ? `shunt ${train} to ${goal}` : `order ${origin} to ${goal}`);
  }
}
