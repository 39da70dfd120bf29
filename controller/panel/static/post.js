// A post: its controls, mounted on their furniture.

import { KINDS, key } from "./apparatus.js";
import { all, at, html, setText, showing, svg } from "./dom.js";
import { Tableau } from "./tableau.js";
import { capital, pick, word } from "./words.js";

/** @import { Tap } from "./apparatus.js" */
/** @import { Command, Control, State, Station, Values } from "./types.js" */

// The kinds of furniture on each shelf, from left to right.
const UPPER_SHELF = ["block", "commutator", "desk", "tableau"];
const LOWER_SHELF = ["keybox", "keys", "frame", "knobs", "lamps", "bridge", "ground", "road", "seals"];
const MOST_SEALS_IN_VIEW = 3;
const MOST_UNCROWDED = 6; // controls on one piece of furniture
const SECOND_STEP_MS = 500; // between the two commands of one tap, so that one sees what the first did

/** @param {Control} control */
const isWindow = (control) => ["window", "blokknopsper"].includes(control.kind);

// Block windows stand first, by their numbers. The other controls keep their order.
/** @param {Control[]} controls */
function windowsFirst(controls) {
  const windows = controls
    .filter(isWindow)
    .toSorted((a, b) => pick(a.plate).localeCompare(pick(b.plate), "en", { numeric: true }));
  return [...windows, ...controls.filter((control) => !isWindow(control))];
}

// Somebody who works the page by voice says what is written on a control, so its name must hold that too.
/** @param {string} name @param {HTMLElement} node */
function withLettering(name, node) {
  const lettering = all("text, span", node)
    .map((each) => each.textContent)
    .join(" ");
  return name.toLowerCase().includes(lettering.toLowerCase()) ? name : `${name}. ${lettering}`;
}

// The handles and instruments of one post. With no way to give a command, they are only there to be seen.
export class Post {
  #station;
  #command;
  /** @type {{ control: Control, node: HTMLElement }[]} */
  #mounted = [];
  /** @type {Values} */
  #values = {};
  /** @type {Values} */
  #valuesBefore = {}; // what each element was before its last change
  /** @type {Tableau | null} */
  #tableau = null;

  /** @param {Station} station @param {string} name @param {Command | null} command */
  constructor(station, name, command) {
    this.#station = station;
    this.#command = command;
    const controls = station.controls.filter((control) => control.post === name);
    const upper = UPPER_SHELF.flatMap((kind) => this.#furnitureOfKind(kind, controls));
    const others = LOWER_SHELF.flatMap((kind) => this.#furnitureOfKind(kind, controls));
    // Small things go up where there is room, so that a crowded post still fits.
    if (!this.#tableau && upper.length) upper.push(...others.filter((node) => node.matches(".seals, .road")));
    const lower = others.filter((node) => !upper.includes(node));
    this.nodes = [upper, lower].filter((nodes) => nodes.length).map((nodes) => html("div", { class: "shelf" }, nodes));
  }

  // Draws a relay desk for the room that it has. Where room is short, the desk's switch stands on the lower shelf.
  /** @param {string} arrangement @param {number} mostHeight */
  layOut(arrangement, mostHeight) {
    if (!this.#tableau) return;
    const { node: desk, turningSwitch } = this.#tableau;
    const [, lowerShelf] = this.nodes;
    const home = arrangement !== "roomy" && lowerShelf ? lowerShelf : desk;
    if (turningSwitch.parentElement !== home) home.append(turningSwitch);
    this.#tableau.layOut(mostHeight);
  }

  /** @param {State} state */
  update(state) {
    for (const { control, node } of this.#mounted) {
      const value = state.elements[control.id];
      if (value !== this.#values[control.id]) this.#valuesBefore[control.id] = this.#values[control.id];
      this.#showValue(control, node, value);
    }
    this.#values = state.elements;
    this.#tableau?.update(state);
  }

  // A lock shows its key's element, and is empty while that key is anywhere else.
  /** @param {Control} control @param {HTMLElement} node @param {string} value */
  #showValue({ id, kind, details }, node, value) {
    const element = this.#station.elements[id];
    const values = Object.keys(element.values);
    const isEmptyLock = kind === "lock" && value !== details.place;
    node.classList.toggle("moved", value !== (details.white ?? values[0]));
    node.classList.toggle("absent", isEmptyLock);
    const readout = node.querySelector(".readout");
    if (readout) setText(readout, value);
    let name = capital(pick(element.label));
    if (values.length > 1) name += `, ${pick(element.values[kind === "lock" ? details.place : value])}`;
    if (isEmptyLock) name += `: ${word("empty")}`;
    node.setAttribute("aria-label", withLettering(name, node));
  }

  // A post may have several pieces of one kind, such as a block instrument for each neighbour.
  /** @param {string} kind @param {Control[]} controls */
  #furnitureOfKind(kind, controls) {
    const groups = controls.map((control) => control.group).filter((group) => group.split(":")[0] === kind);
    return [...new Set(groups)].map((group) => {
      const mountedOnIt = controls.filter((control) => control.group === group);
      return this.#furniture(kind, mountedOnIt);
    });
  }

  /** @param {string} kind @param {Control[]} controls */
  #furniture(kind, controls) {
    if (kind === "tableau") {
      this.#tableau = new Tableau(this.#station, controls, (control, tap) => this.#mount(control, tap));
      return this.#tableau.node;
    }
    const heading = html("h2", {}, word(kind));
    if (kind === "seals" && controls.length > MOST_SEALS_IN_VIEW) {
      const summary = html("summary", {}, heading, KINDS.sealed.draw());
      return html("details", { class: "furniture seals" }, summary, this.#row(controls));
    }
    const small = controls.filter((control) => ["krukje", "trekker"].includes(control.kind));
    const large = controls.filter((control) => !small.includes(control));
    const rows = [small, large].filter((row) => row.length).map((row) => this.#row(row));
    const crowded = controls.length > MOST_UNCROWDED ? " crowded" : "";
    return html("section", { class: `furniture ${kind}${crowded}` }, heading, rows);
  }

  /** @param {Control[]} controls */
  #row(controls) {
    const nodes = windowsFirst(controls).map((control) => this.#mount(control));
    return html("div", { class: "row" }, nodes);
  }

  // Draws a control, as a button if it can be worked, and keeps it to be updated.
  /** @param {Control} control @param {Tap} [tap] */
  #mount(control, tap = KINDS[control.kind].tap) {
    const drawing = KINDS[control.kind].draw(control, this.#station.elements[control.id]);
    // Without the spaces, a screen reader would run the words of the parts together.
    const parts = [drawing, ...this.#lettering(control)].flatMap((part) => [part, " "]);
    const attributes = { class: `control ${control.kind}`, "data-place": control.details.place };
    const canBeWorked = this.#command && tap && (control.pressed || !isWindow(control));
    const node = canBeWorked
      ? html("button", { ...attributes, onclick: () => this.#work(control, tap, node) }, parts)
      : html("div", { ...attributes, role: "img" }, parts);
    this.#mounted.push({ control, node });
    return showing(control.id, node);
  }

  // The plate and the caption under a control. Either may be missing.
  /** @param {Control} control */
  #lettering(control) {
    const element = this.#station.elements[control.id];
    const ownCaption = this.#isSecondLock(control)
      ? pick(element.values[control.details.place])
      : KINDS[control.kind].caption?.(element);
    const caption = ownCaption ?? pick(control.details.caption);
    const plate = pick(control.plate);
    const hasPlate = plate && ownCaption === undefined && !["button", "sealed"].includes(control.kind);
    return [
      hasPlate && html("span", { class: "plate" }, plate),
      caption && html("span", { class: "caption" }, caption),
    ];
  }

  // Where one key has several locks side by side, the first has the key's plate, and the others say what they are.
  /** @param {Control} control */
  #isSecondLock(control) {
    const { id, kind, post, group } = control;
    if (kind !== "lock" || !["keys", "commutator"].includes(group)) return false;
    const first = this.#station.controls.find((each) => each.id === id && each.post === post && each.group === group);
    return control !== first;
  }

  /** @param {Control} control @param {Tap} tap @param {HTMLElement} node */
  async #work(control, tap, node) {
    const values = Object.keys(this.#station.elements[control.id].values);
    const commands = tap(control, { value: this.#values[control.id], before: this.#valuesBefore[control.id], values });
    const [first, second] = [commands].flat();
    const isAccepted = await this.#command(first, node);
    if (isAccepted && second) setTimeout(() => this.#command(second, node), SECOND_STEP_MS);
  }
}

// Draws the keys that are in nobody's lock, under their heading. A station without locks gets nothing.
/** @param {Station} station @param {string[]} ids @param {(id: string) => void} onTap */
export function keysInHand(station, ids, onTap) {
  if (!station.controls.some((control) => control.kind === "lock")) return [];
  const keys = ids.map((id) => {
    const lock = station.controls.find((control) => control.id === id);
    const plate = html("span", { class: "plate" }, lock ? pick(lock.plate) : id);
    const frame = { viewBox: "-24 0 48 60", width: 48, height: 60, "aria-hidden": "true" };
    const drawing = svg("svg", frame, at(0, 13, key()));
    return showing(id, html("button", { class: "control", onclick: () => onTap(id) }, drawing, plate));
  });
  return [html("h2", {}, word("hand")), ...keys];
}
