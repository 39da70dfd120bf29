// A post: its controls, mounted on their furniture.

import { KINDS, key } from "./apparatus.js";
import { at, html, setText, showing, svg } from "./dom.js";
import { capital, pick, word } from "./words.js";

const SHELVES = [["block", "commutator", "desk", "seals"], ["keybox", "frame", "bridge", "ground"]];
const isWindow = (control) => ["window", "blokknopsper"].includes(control.kind);
const byNumber = (a, b) => (isWindow(a) && isWindow(b) ? a.plate.localeCompare(b.plate, "en", { numeric: true }) : isWindow(b) - isWindow(a));

export class Post {
  #station;
  #command;
  #mounted = [];
  #values = {};

  constructor(station, name, command) {
    this.#station = station;
    this.#command = command;
    const controls = station.controls.filter((control) => control.post === name);
    const furniture = (kind) => {
      const own = controls.filter((control) => control.group === kind).toSorted(byNumber);
      const row = html("div", { class: "row" }, own.map((control) => this.#mount(control)));
      return own.length > 0 && html("section", { class: `furniture ${kind}` }, html("h2", {}, word(kind)), row);
    };
    const shelves = SHELVES.map((kinds) => kinds.map(furniture).filter(Boolean));
    this.nodes = shelves.filter((shelf) => shelf.length).map((shelf) => html("div", { class: "shelf" }, shelf));
  }

  update({ elements }) {
    this.#values = elements;
    for (const { control, node } of this.#mounted) {
      const [element, value] = [this.#station.elements[control.id], elements[control.id]];
      const values = Object.keys(element.values);
      const absent = control.kind === "lock" && value !== control.details.place;
      const place = control.kind === "lock" ? pick(element.values[control.details.place]) : pick(element.values[value]);
      node.classList.toggle("moved", value !== values[0]);
      node.classList.toggle("absent", absent);
      node.setAttribute("aria-label", capital(pick(element.label)) + (values.length > 1 ? `, ${place}` : "") + (absent ? `: ${word("empty")}` : ""));
      const readout = node.querySelector(".readout");
      if (readout) setText(readout, value);
    }
  }

  #mount(control) {
    const [kind, element] = [KINDS[control.kind], this.#station.elements[control.id]];
    const caption = kind.caption?.(control, element) ?? pick(control.details.caption);
    const plated = control.plate && !kind.caption && !["button", "sealed"].includes(control.kind);
    const parts = [kind.draw(control, element), plated && html("span", { class: "plate" }, control.plate), caption && html("span", { class: "caption" }, caption)];
    const tap = () => this.#command(kind.tap(control, this.#values[control.id], Object.keys(element.values)), node);
    const shared = { class: `control ${control.kind}`, "data-place": control.details.place };
    const works = kind.tap && (control.pressed || !isWindow(control));
    const node = works ? html("button", { ...shared, onclick: tap }, parts) : html("div", { ...shared, role: "img" }, parts);
    this.#mounted.push({ control, node });
    return showing(control.id, node);
  }
}

// The keys that are in nobody's lock.
export function hand(station, ids, onTap) {
  const keys = ids.map((id) => {
    const { plate } = station.controls.find((control) => control.id === id) ?? { plate: id };
    const drawing = svg("svg", { viewBox: "-24 0 48 60", width: 48, height: 60, "aria-hidden": "true" }, at(0, 13, key()));
    return showing(id, html("button", { class: "control", onclick: () => onTap(id) }, drawing, html("span", { class: "plate" }, plate)));
  });
  return [html("h2", {}, word("hand")), ...keys];
}
