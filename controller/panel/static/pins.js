// The commissioning page: the guided test, every pin live, and buttons to jog a servo and save its end points.

import { button, html, setText } from "./dom.js";
import { Guide } from "./guide.js";
import { get } from "./link.js";
import { word } from "./words.js";

/** @import { Send } from "./guide.js" */
/** @import { Pin, PinsView } from "./types.js" */

const JOGS = [-50, -10, 10, 50]; // microseconds of a servo's pulse

// One pin's row in the table. A servo's row has the buttons that adjust it.
class PinRow {
  #now = html("td");
  #pulseWidth = 0;
  /** @type {Map<string, HTMLElement>} */
  #saveButtons = new Map(); // by the position that each saves

  /** @param {Pin} pin @param {Send} send */
  constructor(pin, send) {
    const use = html("td", {}, `${pin.element} (${pin.kind})`);
    const tools = html("td", {}, pin.kind === "servo" && this.#servoButtons(pin, send));
    this.node = html("tr", {}, html("th", {}, pin.pin), use, this.#now, tools);
  }

  /** @param {Pin} pin */
  show({ kind, value, positions }) {
    if (kind !== "servo") {
      setText(this.#now, word(value === null ? "unknown" : `level${Number(value)}`));
      this.#now.classList.toggle("active", Boolean(value));
      return;
    }
    this.#pulseWidth = value;
    setText(this.#now, `${value} µs`);
    for (const [position, save] of this.#saveButtons) {
      setText(save, `${word("saveAs")} ${position} (${positions[position]})`);
    }
  }

  /** @param {Pin} servo @param {Send} send */
  #servoButtons({ pin, positions }, send) {
    const jog = (step) => {
      this.#pulseWidth += step;
      return send({ act: "jog", pin, width: this.#pulseWidth });
    };
    const jogs = JOGS.map((step) => button(step > 0 ? `+${step}` : `${step}`, () => jog(step)));
    const centre = button(word("centre"), () => send({ act: "centre", pin }));
    for (const position of Object.keys(positions)) {
      const save = () => send({ act: "save", pin, position }, word("saved"));
      this.#saveButtons.set(position, button("", save));
    }
    return [...jogs, centre, ...this.#saveButtons.values()];
  }
}

// The Pins page, which takes the place of a post: the guided test above the table of all pins.
export class Pins {
  /** @type {Send} */
  #send;
  /** @type {PinRow[]} */
  #rows = [];
  #listed = ""; // the pins and elements that the rows were made for
  #body = html("tbody");
  #guide;
  #requests = 0;
  #isUpdating = false;

  /** @param {Send} send */
  constructor(send) {
    this.#send = async (body, done) => {
      const isDone = await send(body, done);
      await this.#refresh();
      return isDone;
    };
    this.#guide = new Guide(this.#send);
    const headings = ["pin", "element", "now", "adjust"].map((name) => html("th", {}, word(name)));
    const table = html("table", { class: "pins" }, html("thead", {}, html("tr", {}, headings)), this.#body);
    const recording = html("a", { class: "recording", href: "/panel/pins.vcd" }, word("recording"));
    this.nodes = [this.#guide.node, table, recording];
  }

  // The state does not have the pins, so each new state is the cue to ask for them.
  async update() {
    if (this.#isUpdating) return;
    this.#isUpdating = true;
    await this.#refresh();
    this.#isUpdating = false;
  }

  // Asks for the pins, and shows the reply unless a newer request has gone out meanwhile.
  async #refresh() {
    this.#requests += 1;
    const request = this.#requests;
    /** @type {PinsView | null} */
    const view = await get("/panel/pins").catch(() => null);
    if (!view || request !== this.#requests) return;
    this.#guide.show(view.guide);
    const listed = view.pins.map(({ pin, element }) => `${pin} ${element}`).join();
    if (listed !== this.#listed) {
      this.#listed = listed;
      this.#rows = view.pins.map((pin) => new PinRow(pin, this.#send));
      this.#body.replaceChildren(...this.#rows.map((row) => row.node));
    }
    for (const [index, pin] of view.pins.entries()) this.#rows[index].show(pin);
  }
}
