// The desk of a relay panel: the buttons stand in its track diagram.

import { deskFor, seatButtons } from "./desk.js";
import { group, html, path, showing, svg } from "./dom.js";
import { Pieces } from "./pieces.js";
import { Plan } from "./plan.js";
import { word } from "./words.js";

/** @import { Tap } from "./apparatus.js" */
/** @import { Position, Segment } from "./geometry.js" */
/** @import { Control, Piece, State, Station } from "./types.js" */

// A desk with its lit track and its buttons, and the switch that says what a tap does to an entrance button.
export class Tableau {
  #plan;
  #board;
  /** @type {{ node: HTMLElement, at: Position }[]} */
  #buttons;
  /** @type {{ node: SVGElement, ends: Segment }[]} */
  #lines = [];
  #pieces = new Pieces();
  #turning = "in"; // how the switch stands

  /**
   * @param {Station} station
   * @param {Control[]} controls
   * @param {(control: Control, tap?: Tap) => HTMLElement} mount
   */
  constructor(station, controls, mount) {
    this.#plan = new Plan(station);
    // An entrance button stands for a signal, so it has the first claim to its place.
    const entrances = controls.filter((control) => control.kind === "entrance");
    const others = controls.filter((control) => control.kind !== "entrance");
    this.#buttons = [...entrances, ...others].map((control) => {
      const node = control.kind === "entrance" ? mount(control, this.#tapEntrance) : mount(control);
      node.style.setProperty("--way", control.details.way === "east" ? "1" : "-1");
      return { node, at: control.details.at };
    });
    const buttons = this.#buttons.map(({ node }) => node);
    this.#board = html("div", { class: "board" }, this.#diagram(station), buttons);
    this.turningSwitch = this.#switch();
    this.node = html("section", { class: "furniture tableau" }, this.#board, this.turningSwitch);
  }

  // Draws the desk at the width that it has on the page, and no higher than `mostHeight` if that can be done.
  /** @param {number} mostHeight */
  layOut(mostHeight) {
    const width = this.#board.clientWidth;
    const { height, pixelOf } = deskFor(this.#plan, width, mostHeight);
    const wishes = this.#buttons.map(({ node, at }) => ({ pixel: pixelOf(at), width: node.offsetWidth + 1 }));
    /** @type {Segment[]} */
    const tracks = this.#plan.lines.map(([from, to]) => [pixelOf(from), pixelOf(to)]);
    const boxes = seatButtons(wishes, { left: 0, right: width, top: 0, bottom: height }, tracks);
    this.#board.style.height = `${height}px`;
    for (const { node, ends } of this.#lines) node.setAttribute("d", `M${ends.map(pixelOf).join("L")}`);
    for (const [index, { node }] of this.#buttons.entries()) {
      Object.assign(node.style, { left: `${boxes[index].left}px`, top: `${boxes[index].top}px` });
    }
  }

  /** @param {State} state */
  update(state) {
    this.#pieces.update(state);
  }

  /** @param {Station} station */
  #diagram({ sections }) {
    const tracks = Object.values(sections).flatMap((pieces) => pieces.map((piece) => this.#line("track", piece)));
    const lamps = Object.entries(sections).map(([id, pieces]) => {
      const strips = pieces.map((piece) => this.#pieces.add(id, piece, this.#line("track-lamp", piece)));
      return showing(id, group("", strips));
    });
    return svg("svg", { "aria-hidden": "true" }, tracks, lamps);
  }

  // A line gets its shape in layOut, once the size of the desk is known.
  /** @param {string} kind @param {Piece} piece */
  #line(kind, { ends }) {
    const node = path(kind);
    this.#lines.push({ node, ends });
    return node;
  }

  #switch() {
    const buttons = ["in", "down", "up"].map((turning) => {
      const onclick = () => {
        this.#turning = turning;
        for (const each of buttons) each.setAttribute("aria-pressed", `${each.dataset.turning === turning}`);
      };
      const attributes = {
        class: "plain",
        "aria-pressed": turning === this.#turning,
        "data-turning": turning,
        onclick,
      };
      return html("button", attributes, word(turning));
    });
    return html("fieldset", { class: "turning", "aria-label": word("turning") }, buttons);
  }

  // A tap puts back an entrance button that has been worked. Otherwise it works the button as the switch says,
  // unless the button can be worked in only one way.
  /** @type {Tap} */
  #tapEntrance = ({ id, details }, { value }) => {
    if (value !== "normal") return `set ${id} normal`;
    return `set ${id} ${details.positions.length === 1 ? details.positions[0] : this.#turning}`;
  };
}
