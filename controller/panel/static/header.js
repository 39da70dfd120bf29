// What is always in view of the real station: its mode, its faults, its clock and its telephone calls.

import { byId, html, setText } from "./dom.js";
import { pick, plain, word } from "./words.js";

const CALL_MS = 6000;

// Shows the state in the header, and draws the faults anew only when they change, so that their buttons keep the focus.
export class Header {
  #page;
  #faults = "";
  #lastCall = null;

  // `page` can give a command, and say that sections were looked at.
  constructor(page) {
    this.#page = page;
  }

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

  #showFaults(state, halted) {
    const faults = [...state.faults, ...state.notices].map(pick);
    const words = (faults.length || !halted ? faults : [word("halted")]).join(" ");
    const vanished = state.doubts.filter((doubt) => doubt.vanished);
    const answer = word(halted ? "resume" : "acknowledge");
    const shown = JSON.stringify([answer, words, vanished]);
    if (shown === this.#faults) return;
    this.#faults = shown;
    // All vanished trains share one fault, which only looking ends.
    const canResume = halted || state.faults.length > Math.min(vanished.length, 1);
    const onclick = () => this.#page.command("resume");
    const parts = [
      words && html("p", { title: words }, `⚠ ${words}`),
      vanished.length && this.#lookedButton(vanished[0]),
      canResume && html("button", { id: "resume", class: "plain", onclick }, answer),
    ];
    byId("faults").replaceChildren(...parts.filter(Boolean));
  }

  #lookedButton({ sections }) {
    const words = `${word("looked")} ${sections.map(plain).join(", ")}`;
    return html("button", { class: "plain looked", title: words, onclick: () => this.#page.looked(sections) }, words);
  }

  // A new call shows for a moment beside the message, and those made before the page opened do not.
  #showCalls({ calls }) {
    const fresh = calls.filter((call) => this.#lastCall !== null && call.number > this.#lastCall);
    this.#lastCall = calls.at(-1)?.number ?? 0;
    if (!fresh.length) return;
    const note = html("span", {}, `\u260e ${fresh.map((call) => pick(call.words)).join(" ")}`);
    byId("call").replaceChildren(note);
    setTimeout(() => note.remove(), CALL_MS);
  }
}
