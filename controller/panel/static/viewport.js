// The frame through which one looks at the line.

import { clamp } from "./geometry.js";
import { listenForGestures, ZOOM_STEP } from "./gestures.js";
import { word } from "./words.js";
import { zoomButtons } from "./zoom.js";

/** @import { Position } from "./geometry.js" */
/** @import { Line } from "./line.js" */
/** @import { Projection } from "./projection.js" */
/** @import { State } from "./types.js" */

// A screen that is larger than a tablet magnifies the drawing, lettering and all.
const TABLET = { width: 1280, height: 720 };
// A phone shows a part of a sheet that is wider than it is.
const LEAST_SHEET_WIDTH = 760;
const MOST_PHONE_SHEET_WIDTH = 1200;
const MOST_ZOOM = 6;
// A line that fills the big screen is first drawn at the most magnification, and then smaller until all of it shows.
const MOST_MAGNIFIED = 2;
const MAGNIFYING_STEP = 1.08;
const ROOMY_PITCH = 36;
const FILLING_STRETCH = 1.6;
const HANDS_OFF_MS = 15_000;

// Keeps the zoom and the part of the line that is in view, and has the line drawn again when they or its size change.
export class Viewport {
  #frame;
  #tools;
  /** @type {Line | null} */
  #line = null;
  /** @type {Projection | null} */
  #view = null;
  #zoom = 1;
  #fills = false;
  #fillFactor = 1; // the magnification that is added to fill the big screen
  #drawnFor = ""; // the size of the frame and the zoom
  /** @type {Position | null} */
  #middle = null; // the position that somebody last brought to the centre
  #touchedAt = 0;

  /** @param {HTMLElement} frame @param {HTMLElement} tools */
  constructor(frame, tools) {
    this.#frame = frame;
    this.#tools = tools;
    listenForGestures(frame, this);
    new ResizeObserver(() => this.fit()).observe(frame);
  }

  // Puts a line in the frame, at the zoom and the place of the one before.
  // A line that `fills` the frame is shown whole instead, and magnified as far as it can be read.
  /** @param {Line} line @param {boolean} fills */
  show(line, fills) {
    this.#line = line;
    this.#fills = fills;
    this.#drawnFor = "";
    if (fills) {
      this.#zoom = 1;
      this.#middle = null;
    }
    const buttons = zoomButtons({
      zoomOut: () => this.zoomBy(1 / ZOOM_STEP),
      zoomIn: () => this.zoomBy(ZOOM_STEP),
      reset: () => this.reset(),
    });
    this.#tools.replaceChildren(...buttons);
    this.#frame.setAttribute("aria-label", word("zoomKeys"));
    this.#frame.replaceChildren(line.node);
  }

  // The least height on the screen for the whole line, and the height in which it is read with ease.
  get heights() {
    const { least, easy } = this.#line.heights(this.#width);
    return { least: Math.ceil(least * this.#magnification), easy: Math.ceil(easy * this.#magnification) };
  }

  // Draws the line for the frame as it is now, unless that has been done.
  fit() {
    const { clientWidth, clientHeight } = this.#frame;
    const wanted = `${[clientWidth, clientHeight, this.#zoom]}`;
    if (!this.#line || !clientHeight || wanted === this.#drawnFor) return;
    this.#drawnFor = wanted;
    this.#fillFactor = this.#fills ? MOST_MAGNIFIED : 1;
    this.#draw();
    while (this.#fillFactor > 1 && !this.#showsAll) {
      this.#fillFactor = Math.max(this.#fillFactor / MAGNIFYING_STEP, 1);
      this.#draw();
    }
    this.#frame.classList.toggle("wide", this.#frame.scrollWidth > clientWidth + 1);
    this.#frame.classList.toggle("deep", this.#frame.scrollHeight > clientHeight + 1);
    const [zoomOut, zoomIn] = this.#tools.children;
    zoomOut.setAttribute("aria-disabled", `${this.#zoom === 1}`);
    zoomIn.setAttribute("aria-disabled", `${this.#zoom === MOST_ZOOM}`);
    if (this.#middle) this.#bring(this.#middle, this.#centre);
  }

  // Zooms so that what is at the given pixel of the frame stays there.
  /** @param {number} factor @param {Position} [pixel] */
  zoomBy(factor, pixel = this.#centre) {
    if (!this.#view) return;
    const position = this.#positionAt(pixel);
    this.#zoom = this.#zoom * factor < 1.001 ? 1 : Math.min(this.#zoom * factor, MOST_ZOOM);
    this.fit();
    this.#bring(position, pixel);
    this.#noteTouch();
  }

  /** @param {number} dx @param {number} dy */
  panBy(dx, dy) {
    if (!this.#view) return;
    this.#frame.scrollBy(dx, dy);
    this.#noteTouch();
  }

  reset() {
    this.zoomBy(0);
  }

  // Follows the first train where the line is larger than the frame, unless somebody has zoomed in or just panned.
  /** @param {State} state */
  update({ trains }) {
    if (!this.#view || !trains.length || this.#zoom > 1 || Date.now() - this.#touchedAt < HANDS_OFF_MS) return;
    if (this.#frame.matches(".wide, .deep")) this.#bring(trains[0].line.at(-1), this.#centre);
  }

  #draw() {
    const height = this.#frame.clientHeight / this.#magnification;
    const stretch = this.#fills ? FILLING_STRETCH : 1;
    this.#view = this.#line.draw([this.#width, height], this.#zoom, this.#magnification, stretch);
  }

  // Whether the whole line is in view, with room for the trains between its tracks, and every name but a section's.
  get #showsAll() {
    const { width, height, pitch } = this.#view;
    const fitsWidth = width * this.#magnification < this.#frame.clientWidth + 1;
    const fitsHeight = height * this.#magnification < this.#frame.clientHeight + 1;
    return fitsWidth && fitsHeight && pitch >= ROOMY_PITCH && !this.#frame.querySelector(".omitted:not(.section-name)");
  }

  // The screen's pixels for one of the drawing's own.
  get #magnification() {
    return Math.max(Math.min(innerWidth / TABLET.width, innerHeight / TABLET.height), 1) * this.#fillFactor;
  }

  // The width that the line is drawn for, in its own pixels.
  get #width() {
    const width = this.#frame.clientWidth / this.#magnification;
    const isPhone = width * this.#fillFactor < LEAST_SHEET_WIDTH;
    return isPhone ? clamp(this.#line.plan.span * 6, LEAST_SHEET_WIDTH, MOST_PHONE_SHEET_WIDTH) : width;
  }

  /** @returns {Position} */
  get #centre() {
    return [this.#frame.clientWidth / 2, this.#frame.clientHeight / 2];
  }

  #noteTouch() {
    this.#touchedAt = Date.now();
    this.#middle = this.#positionAt(this.#centre);
  }

  /** @param {Position} pixel */
  #positionAt([x, y]) {
    const { scrollLeft, scrollTop } = this.#frame;
    return this.#view.positionAt([(scrollLeft + x) / this.#magnification, (scrollTop + y) / this.#magnification]);
  }

  // Scrolls until a position of the plan is at this pixel of the frame.
  /** @param {Position} position @param {Position} pixel */
  #bring(position, pixel) {
    const [x, y] = this.#view.xy(position);
    this.#frame.scrollTo(x * this.#magnification - pixel[0], y * this.#magnification - pixel[1]);
  }
}
