// What moves in the track: points, three-way points, slips and derailers.

import { at, circle, group, path, showing } from "./dom.js";
import { between, degrees, distance, same, step } from "./geometry.js";
import { label, ring } from "./labels.js";
import { spokenName } from "./words.js";

/** @import { Position } from "./geometry.js" */
/** @import { Projection } from "./projection.js" */
/** @import { Derailer, Junction as JunctionData, LineState, Piece, Point } from "./types.js" */

/** @typedef {{ shapes: SVGElement[], show: (isOpen: boolean[]) => void }} Drawn `show` takes a flag a passage. */

/** @param {Projection} view */
const bladeLength = (view) => Math.min(22 * view.size, view.pitch * 0.4);
const blade = (length) => group("blade", path("blade-rail", `M0 0H${length}`));
const pointName = (id, places) => label("point-name", spokenName(id), places);
/** @param {Piece} passage @param {Position} end */
const hasEnd = ({ ends }, end) => ends.some((other) => same(end, other));

// The degrees, from -180 to 180, that a blade at this position turns to go from one leg to another.
/** @param {Projection} view @param {Position} position @param {Position} from @param {Position} to */
function turnBetween(view, position, from, to) {
  return ((degrees(view.heading(position, to)) - degrees(view.heading(position, from)) + 540) % 360) - 180;
}

/** @param {Projection} view @param {Point} point */
export function point(view, { id, at: position, legs }) {
  const length = bladeLength(view);
  const middle = view.xy(position);
  const tongue = blade(length);
  tongue.style.setProperty("--turn", `${turnBetween(view, position, legs.normal, legs.reverse)}deg`);
  const gap = (lie) => view.turned(position, legs[lie], path(`blade-gap ${lie}`, `M${length / 3} 0H${length}`));
  // The name goes on the side that the legs do not bend to.
  const away = legs.normal[1] + legs.reverse[1] > 2 * position[1] ? -1 : 1;
  const parts = [gap("normal"), gap("reverse"), view.turned(position, legs.normal, tongue)];
  return showing(id, group("point", parts, circle("pivot", ...middle, 3.5), pointName(id, ring(middle, [0, away]))));
}

// Each leg has a gap unless its passage is open, and the blade swings to the open one.
/** @param {Projection} view @param {JunctionData} junction @returns {Drawn} */
function threeWay(view, { at: position, passages }) {
  const length = Math.max(bladeLength(view) * 1.15, 18);
  const toe = passages[0].ends.find((end) => passages.every((passage) => hasEnd(passage, end)));
  const legs = passages.map(({ ends }) => ends.find((end) => !same(end, toe)));
  const gaps = legs.map((leg) => view.turned(position, leg, path("blade-gap", `M3 0H${length}`)));
  const thinLines = legs.map((leg) => view.turned(position, leg, path("passage", `M0 0H${length * 0.7}`)));
  const tongue = blade(length);
  const show = (isOpen) => {
    for (const [index, gap] of gaps.entries()) gap.classList.toggle("omitted", isOpen[index]);
    const leg = legs[isOpen.indexOf(true)];
    tongue.classList.toggle("omitted", !leg);
    if (leg) tongue.style.rotate = `${turnBetween(view, position, legs[0], leg)}deg`;
  };
  const shapes = [
    ...gaps,
    ...thinLines,
    view.turned(position, legs[0], tongue),
    circle("pivot", ...view.xy(position), 3.5),
  ];
  return { shapes, show };
}

// Every passage is a thin line, and an open one is as heavy as a blade. The slip rails curve past the crossing.
/** @param {Projection} view @param {JunctionData} junction @returns {Drawn} */
function slip(view, { at: position, passages }) {
  const middle = view.xy(position);
  const tip = (end) => {
    const length = Math.min(Math.max(bladeLength(view) * 1.4, 22), distance(middle, view.xy(end)));
    return step(middle, view.heading(position, end), length);
  };
  /** @param {Piece} passage */
  const bend = ({ ends }) => 180 - Math.abs(turnBetween(view, position, ...ends));
  const [straightest] = passages.toSorted((a, b) => bend(a) - bend(b));
  const lines = passages.map((passage) => {
    const [from, to] = passage.ends.map(tip);
    // The two ways straight across share both ends with the straightest, or neither. A slip rail shares one.
    const isSlipRail = passage.ends.filter((end) => hasEnd(straightest, end)).length === 1;
    if (!isSlipRail) return path("passage", `M${from}L${middle}L${to}`);
    const pull = between(between(from, to), middle, 0.4);
    return path("passage", `M${from}Q${pull} ${to}`);
  });
  const erased = passages.flatMap(({ ends }) => ends).map((end) => path("erased", `M${middle}L${tip(end)}`));
  const show = (isOpen) => {
    for (const [index, line] of lines.entries()) line.classList.toggle("open", isOpen[index]);
  };
  return { shapes: [...erased, ...lines], show };
}

// A three-way point or a slip on the diagram, which shows the passages that lie open.
export class Junction {
  #passages;
  #show;

  /** @param {Projection} view @param {JunctionData} junction */
  constructor(view, junction) {
    const { shapes, show } = junction.kind === "three-way" ? threeWay(view, junction) : slip(view, junction);
    const places = ring(view.xy(junction.at), [0, -1], [22, 27, 33, 40]);
    this.#passages = junction.passages;
    this.#show = show;
    this.node = showing(junction.id, group("junction", shapes, pointName(junction.id, places)));
  }

  /** @param {LineState} state */
  update({ elements }) {
    /** @param {Piece} passage */
    const isOpen = ({ needs }) => Object.entries(needs).every(([id, lie]) => elements[id] === lie);
    this.#show(this.#passages.map(isOpen));
  }
}

/** @param {Projection} view @param {Derailer} derailer */
export function derailer(view, { id, at: position }) {
  const block = showing(id, at(...view.xy(position), group("derailer-block", path("", "M-7 2H7L0 -11Z"))));
  // A derailer whose name is one character is written with "St." before it.
  const words = spokenName(id).replace(/^(?=.$)/, "St.");
  return group("", block, label("point-name", words, ring(view.xy(position), [0, 1], [15, 21, 28])));
}
