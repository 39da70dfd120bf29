// What is always in view of the real station: its mode, its faults, its clock and its telephone calls.

import { byId, html, Redrawer, setText } from "./dom.js";
import { pick, spokenName, word } from "./words.js";

/** @import { Command, Doubt, State } from "./types.js" */
const CALL_MS = 6000;

// The bar across the top of the page, which has the emergency stop.
export class Header {
  #page;
  #redrawer = new Redrawer();
  /** @type {number | null} */
  #lastCall = null;

  // `page.looked` reports that somebody has seen these sections to be empty.
  /** @param {{ command: Command, looked: (sections: string[]) => void }} page */
  constructor(page) {
    this.#page = page;
  }

  /** @param {State} state */
  update(state) {
    const halted = state.elements.halt === "on";
    this.#showFaults(state, halted);
    this.#showCalls(state);
    setText(byId("halt"), word("halt"));
    setText(byId("mode"), word(state.mode));
    setText(byId("clock"), state.timetable?.clock ?? "");
    byId("clock").hidden = !state.timetable;
    document.body.classList.toggle("halted", halted);
  }

  /** @param {State} state @param {boolean} halted */
  #showFaults(state, halted) {
    const faults = [...state.faults, ...state.notices].map(pick);
    const words = halted && !faults.length ? word("halted") : faults.join(" ");
    const vanished = state.doubts.filter((doubt) => doubt.vanished);
    const answer = word(halted ? "resume" : "acknowledge");
    // All vanished trains share one fault, which only looking ends.
    const faultsToLookAt = vanished.length ? 1 : 0;
    const canResume = halted || state.faults.length > faultsToLookAt;
    const onclick = () => this.#page.command("resume");
    this.#redrawer.renew(byId("faults"), [answer, words, vanished], () => [
      words && html("p", { title: words }, `⚠ ${words}`),
      vanished.length > 0 && this.#lookedButton(vanished[0]),
      canResume && html("button", { id: "resume", class: "plain", onclick }, answer),
    ]);
  }

  /** @param {Doubt} doubt */
  #lookedButton({ sections }) {
    const words = `${word("looked")} ${sections.map(spokenName).join(", ")}`;
    return html("button", { class: "plain looked", title: words, onclick: () => this.#page.looked(sections) }, words);
  }

  // A new call shows for a moment beside the message, and those made before the page opened do not.
  /** @param {State} state */
  #showCalls({ calls }) {
    const fresh = calls.filter((call) => this.#lastCall !== null && call.number > this.#lastCall);
    this.#lastCall = calls.at(-1)?.number ?? 0;
    if (!fresh.length) return;
    const note = html("span", {}, `\u260e ${fresh.map((call) => pick(call.words)).join(" ")}`);
    byId("call").replaceChildren(note);
    setTimeout(() => note.remove(), CALL_MS);
  }
}
