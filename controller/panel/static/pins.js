// The commissioning page: every pin live, and buttons to jog a servo and save its end points.

import { html, setText } from "./dom.js";
import { get } from "./link.js";
import { word } from "./words.js";

const STEPS = [-50, -10, 10, 50];

export class Pins {
  #send;
  #rows = new Map();
  #body = html("tbody");
  #busy = false;

  constructor(send) {
    this.#send = send;
    const headings = ["pin", "element", "now", "adjust"].map((name) => html("th", {}, word(name)));
    this.nodes = [html("table", { class: "pins" }, html("thead", {}, html("tr", {}, headings)), this.#body)];
  }

  async update() {
    if (this.#busy) return;
    this.#busy = true;
    const pins = await get("/panel/pins").catch(() => []);
    this.#busy = false;
    for (const pin of pins) {
      const row = this.#rows.get(pin.pin) ?? this.#add(pin);
      row.width = pin.value;
      const level = pin.value === null ? word("unknown") : word("levels")[Number(pin.value)];
      setText(row.now, pin.kind === "servo" ? `${pin.value} µs` : level);
      row.now.classList.toggle("active", pin.kind !== "servo" && Boolean(pin.value));
      for (const [position, button] of row.saves) setText(button, `${word("saveAs")} ${position} (${pin.positions[position]})`);
    }
  }

  #add({ pin, element, kind, positions = {} }) {
    const button = (label, act) => html("button", { class: "plain", onclick: act }, label);
    const jog = async (step) => {
      row.width += step;
      await this.#send("/panel/jog", { pin, width: row.width });
      await this.update();
    };
    const jogs = kind === "servo" ? STEPS.map((step) => button(step > 0 ? `+${step}` : `${step}`, () => jog(step))) : [];
    const saves = Object.keys(positions).map((position) => [position, button("", () => this.#send("/panel/save", { pin, position }, word("saved")))]);
    const row = { now: html("td"), width: 0, saves };
    this.#body.append(html("tr", {}, html("th", {}, pin), html("td", {}, `${element} (${kind})`), row.now, html("td", {}, jogs, saves.map(([, node]) => node))));
    this.#rows.set(pin, row);
    return row;
  }
}
