// The squared paper: which part of it is in view, and how a place on the screen maps to a position on the plan.

import { path, svg } from "../../panel/static/dom.js";
import { between, bounds, clamp } from "../../panel/static/geometry.js";
import { zoomButtons } from "../../panel/static/zoom.js";
import { phrase } from "./words.js";

/** @import { Position } from "../../panel/static/geometry.js" */

export const UNIT = 8; // pixels of the drawing for one unit of the plan
export const SQUARE = 3; // units of the plan between the fine lines
export const ROW = 9; // units of the plan between the heavy lines

// The pixel of the drawing that shows a position on the plan.
/** @param {Position} position @returns {Position} */
export const xy = ([x, y]) => [x * UNIT, y * UNIT];

// The outline of an SVG path through these positions.
/** @param {Position[]} positions */
export const through = (positions) => `M${positions.map(xy).join("L")}`;

// The corners of what is in view while nothing has been drawn.
/** @type {Position[]} */
const EMPTY_SHEET = [
  [-12, -18],
  [132, 27],
];
const LEAST_ZOOM = 0.15;
const MOST_ZOOM = 3;
const ZOOM_STEP = 1.4;

function squares() {
  const side = ROW * UNIT;
  const small = SQUARE * UNIT;
  const fine = [0, small, 2 * small].map((far) => `M${far + 0.5} 0V${side}M0 ${far + 0.5}H${side}`).join("");
  const attributes = { id: "squares", width: side, height: side, patternUnits: "userSpaceOnUse" };
  const pattern = svg("pattern", attributes, path("square", fine), path("row-line", `M0 0.5H${side}`));
  return [pattern, svg("rect", { x: -1e5, y: -1e5, width: 2e5, height: 2e5, fill: "url(#squares)" })];
}

// The squared paper, with the drawing and its marks on one sheet. What follows the pointer is on an overlay,
// so that a drag does not have the whole drawing painted again.
export class Paper {
  #frame;
  /** @type {Position} */
  #middle = [0, 0]; // the position of the plan that is in the middle of the frame
  #zoom = 1;
  #sheets;

  /** @param {HTMLElement} frame */
  constructor(frame) {
    this.#frame = frame;
    this.drawing = svg("g");
    this.marks = svg("g");
    this.overlay = svg("svg", { class: "paper overlay" });
    this.#sheets = [svg("svg", { class: "paper", role: "img" }, squares(), this.drawing, this.marks), this.overlay];
    new ResizeObserver(() => this.#setViewBox()).observe(frame);
    frame.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
  }

  // Puts the paper in its frame, and its zoom buttons in `tools`. `corners` gives the positions of all the track.
  /** @param {HTMLElement} tools @param {() => Position[]} corners */
  mount(tools, corners) {
    const buttons = zoomButtons({
      zoomOut: () => this.zoomBy(1 / ZOOM_STEP),
      zoomIn: () => this.zoomBy(ZOOM_STEP),
      reset: () => this.fit(corners()),
    });
    tools.replaceChildren(...buttons);
    this.#sheets[0].setAttribute("aria-label", phrase("paper"));
    this.#frame.replaceChildren(...this.#sheets);
  }

  // How far from the pointer a thing may be, in units of the plan, and still be the one that is meant.
  get reach() {
    return 16 / this.#zoom / UNIT;
  }

  /** @param {{ clientX: number, clientY: number }} pixel @returns {Position} */
  positionAt({ clientX, clientY }) {
    const { left, top, width, height } = this.#frame.getBoundingClientRect();
    const toUnits = (pixels) => pixels / this.#zoom / UNIT;
    const [x, y] = this.#middle;
    return [x + toUnits(clientX - left - width / 2), y + toUnits(clientY - top - height / 2)];
  }

  // Zooms and moves the paper until all these positions are in view.
  /** @param {Position[]} positions */
  fit(positions) {
    const { left, right, top, bottom } = bounds(positions.length ? positions : EMPTY_SHEET);
    const margin = positions.length ? 2 * ROW : 0;
    const across = this.#frame.clientWidth / (right - left + margin);
    const down = this.#frame.clientHeight / (bottom - top + 1.5 * margin);
    this.#zoom = clamp(Math.min(across, down) / UNIT, LEAST_ZOOM, 1.2);
    this.#middle = [(left + right) / 2, (top + bottom) / 2];
    this.#setViewBox();
  }

  // Zooms so that the position `about` stays where it is on the screen.
  /** @param {number} factor @param {Position} [about] */
  zoomBy(factor, about = this.#middle) {
    const before = this.#zoom;
    this.#zoom = clamp(before * factor, LEAST_ZOOM, MOST_ZOOM);
    this.#middle = between(about, this.#middle, before / this.#zoom);
    this.#setViewBox();
  }

  // Brings the position `held` to where the position `pointer` is now.
  /** @param {Position} held @param {Position} pointer */
  pull(held, pointer) {
    const [x, y] = this.#middle;
    this.#middle = [x + held[0] - pointer[0], y + held[1] - pointer[1]];
    this.#setViewBox();
  }

  /** @param {WheelEvent} event */
  #onWheel(event) {
    if (!this.overlay.isConnected) return;
    event.preventDefault();
    this.zoomBy(ZOOM_STEP ** -clamp(event.deltaY / 120, -1, 1), this.positionAt(event));
  }

  #setViewBox() {
    const width = this.#frame.clientWidth / this.#zoom;
    const height = this.#frame.clientHeight / this.#zoom;
    const [x, y] = xy(this.#middle);
    const viewBox = `${x - width / 2} ${y - height / 2} ${width} ${height}`;
    for (const sheet of this.#sheets) sheet.setAttribute("viewBox", viewBox);
  }
}
