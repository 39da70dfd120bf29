// The track diagram.

import { all, circle, group, path, showValues, svg, text } from "./dom.js";
import { liesOn, segmentsOf } from "./geometry.js";
import { placeLabels } from "./labels.js";
import { masts } from "./masts.js";
import { neighbour } from "./neighbours.js";
import { Pieces } from "./pieces.js";
import { piecesAt, Plan } from "./plan.js";
import { derailer, Junction, point } from "./points.js";
import { heightsFor, Projection } from "./projection.js";
import { road, water } from "./scenery.js";
import { buffer, diamond, flyover, gap, middleOf, section } from "./track.js";
import { train } from "./vehicles.js";
import { capital, pick, word } from "./words.js";

/** @import { Position, Segment } from "./geometry.js" */
/** @import { LineState, Station, Train } from "./types.js" */

/**
 * @typedef {object} Taps What a tap on each part of the diagram does, if anything.
 * @property {() => void} [onTrain]
 * @property {(section: string) => void} [onSection]
 * @property {(sections: string[]) => void} [onLooked] The tap is on the question mark of doubtful sections.
 */
// The drawing of a station's line, which is made anew for each size and zoom, and shows the latest state.
export class Line {
  #station;
  #taps;
  /** @type {LineState | null} */
  #state = null;
  /** @type {Projection | null} */
  #view = null;
  /** @type {(Pieces | Junction)[]} */
  #movingParts = [];
  #trains = group("trains");
  #trainsAloft = group("trains");
  #questionMarks = group("queries");
  #drawnDoubts = "";
  /** @type {Position[] | null} */
  #route = null;
  #routeMark = path("marked", "");

  /** @param {Station} station @param {Taps} taps */
  constructor(station, taps) {
    this.#station = station;
    this.#taps = taps;
    this.plan = new Plan(station);
    this.node = svg("svg", { role: "img", "aria-label": word("diagram") });
  }

  /** @param {number} width */
  heights(width) {
    return heightsFor(this.#station, this.plan, width);
  }

  /**
   * Draws the line anew. Its node must be on the page, where the labels can be measured.
   * @param {[width: number, height: number]} frame The room for it, in the drawing's own pixels.
   * @param {number} zoom
   * @param {number} magnification The screen's pixels for one of the drawing's own.
   * @param {number} [stretch] See Projection.
   */
  draw(frame, zoom, magnification, stretch = 1) {
    const view = new Projection(this.#station, this.plan, frame, zoom, stretch);
    this.#view = view;
    const blockers = all(".blocker", this.node).map((node) => node.dataset.id);
    this.node.setAttribute("viewBox", `0 0 ${view.width} ${view.height}`);
    this.node.setAttribute("width", `${view.width * magnification}`);
    this.node.setAttribute("height", `${view.height * magnification}`);
    this.node.replaceChildren(...this.#layers(view).flat());
    for (const node of all("[data-id]", this.node)) {
      node.classList.toggle("blocker", blockers.includes(node.dataset.id));
    }
    this.mark(this.#route);
    // The state goes in before anything is measured, or every arm and blade would swing to it.
    this.#drawnDoubts = "";
    if (this.#state) this.update(this.#state);
    placeLabels(this.node, view);
    return view;
  }

  /** @param {LineState} state */
  update(state) {
    this.#state = state;
    this.#describe(state);
    if (!this.#view) return;
    showValues(this.node, state);
    for (const each of this.#movingParts) each.update(state);
    this.#showDoubts(state);
    const aloft = state.trains.filter((each) => this.#isAloft(each));
    const below = state.trains.filter((each) => !aloft.includes(each));
    this.#trainsAloft.replaceChildren(...aloft.map((each) => this.#train(each)));
    this.#trains.replaceChildren(...below.map((each) => this.#train(each)));
  }

  // Shows the route that the coach is leading to, or none.
  /** @param {Position[] | null} route */
  mark(route) {
    this.#route = route;
    this.#routeMark.setAttribute("d", route && this.#view ? this.#view.through(route) : "");
  }

  // Sets what a screen reader says of the drawing: the value of each signal and section.
  /** @param {LineState} state */
  #describe({ elements }) {
    const told = Object.entries(this.#station.elements).filter(([id]) => /^(signal|track)\./.test(id));
    const sentences = told.map(([id, { label, values }]) => `${capital(pick(label))} ${pick(values[elements[id]])}.`);
    this.node.setAttribute("aria-description", sentences.join(" "));
  }

  // An unseen, wide stroke along each section takes the taps on it.
  /** @param {Projection} view */
  #tapTargets(view) {
    const { onSection } = this.#taps;
    if (!onSection) return [];
    return Object.entries(this.#station.sections).map(([id, pieces]) => {
      const outline = pieces.map(({ ends }) => view.through(ends)).join("");
      return svg("path", { class: "target", d: outline, "data-section": id, onclick: () => onSection(id) });
    });
  }

  // Everything in the drawing, from the bottom layer to the top.
  /** @param {Projection} view */
  #layers(view) {
    const station = this.#station;
    const lit = new Pieces();
    const junctions = station.junctions.map((each) => new Junction(view, each));
    this.#movingParts = [lit, ...junctions];
    return [
      station.bridges.map((each) => water(view, each, piecesAt(station, each))),
      station.roads.map((each) => road(view, each, piecesAt(station, each))),
      this.#routeMark,
      Object.keys(station.sections).map((id) => section(view, station, id, lit)),
      station.buffers.map((each) => buffer(view, each)),
      station.diamonds.map((each) => diamond(view, each)),
      station.points.map((each) => point(view, each)),
      junctions.map((each) => each.node),
      station.gaps.map((each) => gap(view, each)),
      station.derailers.map((each) => derailer(view, each)),
      station.neighbours.map((each) => neighbour(view, each)),
      masts(view, station),
      this.#tapTargets(view),
      this.#trains,
      station.flyovers.map((each) => flyover(view, station, each, lit)),
      this.#trainsAloft,
      this.#questionMarks,
    ];
  }

  // A doubtful section is hatched and has a question mark, which one taps after looking.
  /** @param {LineState} state */
  #showDoubts({ doubtful, doubts }) {
    if (this.#drawnDoubts === JSON.stringify(doubts)) return;
    this.#drawnDoubts = JSON.stringify(doubts);
    for (const node of all(".section", this.node)) {
      node.classList.toggle("doubtful", doubtful.includes(node.dataset.id));
    }
    this.#questionMarks.replaceChildren(...doubts.map(({ sections }) => this.#questionMark(sections)));
  }

  #questionMark(sections) {
    // The mark stands to the right of the middle, because the section's name is in the middle.
    const [middle, y] = middleOf(this.#view, this.#station.sections[sections[0]]);
    const x = middle + 26;
    const mark = text("query-mark", x, y + 5.5, "?");
    const parts = [circle("query-reach", x, y, 24), circle("query-disc", x, y, 11), mark];
    const onclick = () => this.#taps.onLooked?.(sections);
    return svg("g", { class: "query", onclick }, svg("title", {}, word("doubtful")), parts);
  }

  // A train on the upper line of a flyover is drawn over its deck, and any other under it.
  /** @param {Train} train */
  #isAloft({ line }) {
    /** @param {Segment} deck */
    const runsOn = (deck) => segmentsOf(line).some(([from, to]) => liesOn(from, deck) && liesOn(to, deck));
    return this.#station.flyovers.some(({ along }) => runsOn(along));
  }

  /** @param {Train} spec */
  #train(spec) {
    const node = train(this.#view, spec);
    if (this.#taps.onTrain) node.addEventListener("pointerup", this.#taps.onTrain);
    return node;
  }
}
