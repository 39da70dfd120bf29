// The foot of the big screen: the handle that moves, one sentence about it, and the QR code.

import { html, setText, showValues } from "./dom.js";
import { get } from "./link.js";
import { Post } from "./post.js";
import { capital, pick, spokenName, word } from "./words.js";

/** @import { Control, Link, State, Station } from "./types.js" */

/** @typedef {{ control?: Control, words: string }} Move A control that has just been worked, and a sentence on it. */
// A sentence stays this long after its move, so that it can be read.
const LINGER_MS = 6000;
// The rulebook's article that ends a caption means nothing to a passer-by.
const SOURCE = / \([^()]*\)\.$/;
const SHOWN_ONLY = ["lamp", "bell", "indicator", "direction", "blokknopsper"];

// Tells people who have never seen a signal box what is being done, by the autopilot or by a person at a post.
export class Stage {
  #station;
  #closeUp = html("div", { class: "close-up", "aria-hidden": "true" });
  #sentence = html("p", { class: "sentence", role: "status" });
  #code = html("figure", { class: "watch" });
  /** @type {{ control: Control, post: Post } | null} */
  #mounted = null; // the control in the close-up, and the post of one control that draws it
  /** @type {State | null} */
  #before = null; // the state before the latest
  #toldAt = 0;

  /** @param {Station} station */
  constructor(station) {
    this.#station = station;
    this.nodes = [html("div", { class: "stage" }, this.#closeUp, this.#sentence, this.#code)];
    get("/panel/watch").then(
      (link) => this.#showCode(link),
      () => {}, // The page says by itself that the connection is gone.
    );
  }

  /** @param {State} state */
  update(state) {
    // A page that opens in the middle of the autopilot's move has yet to tell of it.
    this.#before ??= { ...state, caption: null };
    const move = this.#autopilotsMove(state) ?? this.#personsMove(state);
    if (move) {
      this.#mount(move.control, this.#before);
      setText(this.#sentence, move.words);
      this.#toldAt = Date.now();
    } else if (state.elements.halt === "on" || (!state.caption && Date.now() - this.#toldAt > LINGER_MS)) {
      setText(this.#sentence, this.#meanwhile(state));
    }
    if (!this.#mounted) this.#mount(this.#handles()[0], state);
    this.#paint(state);
    this.#before = state;
  }

  // There is no code while only this computer can reach the panel.
  /** @param {Partial<Link>} link */
  #showCode({ code, url }) {
    if (!code) return;
    this.#code.append(html("img", { src: code, alt: url }), html("figcaption", {}, word("watch")));
  }

  #handles() {
    return this.#station.controls.filter(({ kind }) => !SHOWN_ONLY.includes(kind));
  }

  // Finds the control that shows an element. A key is shown at the lock that it has just left or entered.
  /** @param {string} id @param {State} state */
  #controlOf(id, { elements }) {
    const place = elements[id] === "hand" ? this.#before.elements[id] : elements[id];
    return this.#handles().find((each) => each.id === id && (each.details.place ?? place) === place);
  }

  /** @param {State} state @returns {Move | null} */
  #autopilotsMove(state) {
    if (!state.caption || `${state.caption}` === `${this.#before.caption}`) return null;
    const [, id] = state.command.split(" ");
    return { control: this.#controlOf(id, state), words: pick(state.caption).replace(SOURCE, ".") };
  }

  // While the autopilot speaks, whatever else changes follows from its move.
  /** @param {State} state @returns {Move | null} */
  #personsMove(state) {
    if (state.caption) return null;
    const moved = this.#handles().find(
      ({ id, kind }) => kind !== "window" && state.elements[id] !== this.#before.elements[id],
    );
    if (!moved) return null;
    const { label, values } = this.#station.elements[moved.id];
    const words = `${capital(pick(label))} ${word("isNow")} ${pick(values[state.elements[moved.id]])}.`;
    return { control: this.#controlOf(moved.id, state), words };
  }

  // The sentence for when nothing is being worked.
  /** @param {State} state */
  #meanwhile({ elements, trains }) {
    if (elements.halt === "on") return word("halted");
    for (const { name } of trains) {
      const place = elements[`train.${name}`];
      if (place in this.#station.sections) {
        return `${word("train")} ${name} ${word("isIn")} ${spokenName(place)}. ${word("keptSafe")}`;
      }
    }
    const isBusy = Object.keys(this.#station.sections).some((id) => elements[id] === "occupied");
    return word(isBusy ? "keptSafe" : "quiet");
  }

  // Puts a control in the close-up. It is first drawn as it stood before, so that one sees it move.
  /** @param {Control | undefined} control @param {State} before */
  #mount(control, before) {
    if (!control || control === this.#mounted?.control) return;
    const alone = { ...control, group: control.group === "tableau" ? "desk" : control.group };
    const post = new Post({ ...this.#station, controls: [alone] }, control.post, null);
    const [, title] = this.#station.posts.find(([name]) => name === control.post);
    const [shelf] = post.nodes;
    setText(shelf.querySelector("h2"), pick(title));
    this.#closeUp.replaceChildren(shelf);
    this.#mounted = { control, post };
    this.#paint(before);
    const room = this.#closeUp.getBoundingClientRect();
    shelf.style.scale = `${Math.min(room.width / shelf.offsetWidth, room.height / shelf.offsetHeight)}`;
  }

  /** @param {State} state */
  #paint(state) {
    showValues(this.#closeUp, state);
    this.#mounted?.post.update(state);
  }
}
