// The tools. Each says what a press at some place begins: a gesture that shows itself, and ends in an edit.

import { circle, path } from "../../panel/static/dom.js";
import { same } from "../../panel/static/geometry.js";
import { through, xy } from "./paper.js";

/** @import { Position, Segment } from "../../panel/static/geometry.js" */
/** @import { Finder } from "./finding.js" */
/** @import { Crossing, Edit, Section, Thing } from "./types.js" */

/**
 * @typedef {object} Press A pointer that is pressed on the paper, or hovers over it.
 * @property {Position} pointer
 * @property {number} reach How far from the pointer a thing may be, and still be meant.
 * @property {Element} element The node under the pointer.
 * @property {Finder} finder
 */

/**
 * @typedef {object} Chosen What lies under the pointer: a crossing, a thing, a joint or a piece of a section.
 * @property {Crossing} [crossing]
 * @property {Thing} [thing]
 * @property {Position} [joint]
 * @property {Section} [section]
 * @property {Segment} [ends] The ends of the section's piece.
 * @property {Position} [corner] The corner of the track that the pointer is on, if it is on one.
 */

/**
 * @typedef {object} Gesture What a tool makes of a press.
 * @property {SVGElement[]} [hover] What shows before the pointer is dragged.
 * @property {Chosen | null} [chosen] What a tap chooses.
 * @property {Edit | null} [tap] The edit that a tap makes.
 * @property {(pointer: Position) => SVGElement[]} [show] What shows during a drag.
 * @property {(pointer: Position) => Edit | null} [end] The edit that a drag ends in.
 */

/** @param {Position[]} line */
const ghost = (line) => path("ghost", through(line));

// A ring round the position that the pointer snaps to, if there is one.
/** @param {Position | null} position */
const snapRing = (position) => (position ? [circle("snap", ...xy(position), 7)] : []);

// Where a position comes to lie if it moves as far as from one place to another.
/** @param {Position} position @param {Position} from @param {Position} to @returns {Position} */
const carried = ([x, y], from, to) => [x + to[0] - from[0], y + to[1] - from[1]];

// Finds what lies under the pointer, with the smallest things first.
/** @param {Press} press @returns {Chosen | null} */
function target({ finder, reach, pointer, element }) {
  const crossing = finder.crossing(pointer, reach);
  if (crossing) return { crossing };
  const symbol = /** @type {SVGElement | null} */ (element.closest("[data-table]"));
  const thing = symbol && finder.thing(symbol.dataset.table, symbol.dataset.name);
  if (thing && thing.table !== "bridges") return { thing };
  const joint = finder.joint(pointer, reach * 0.6);
  if (joint) return { joint };
  // On a bridge the pointer must be closer to the track to mean it, or the bridge itself could hardly be chosen.
  const segment = finder.segment(pointer, thing ? reach / 2 : reach);
  if (segment) return { ...segment, corner: finder.corner(pointer, reach * 0.75) };
  return thing ? { thing } : null;
}

// The edit that erases what is chosen, if that can be erased.
/** @param {Chosen} chosen @returns {Edit | null} */
export function erasing({ thing, joint, ends }) {
  if (joint) return ["join", { at: joint }];
  if (thing) return ["erase", { table: thing.table, name: thing.name }];
  return ends ? ["erase track", { ends }] : null;
}

// Drags a corner of the track. A loose end snaps onto other track, to join it.
/** @param {Press} press @param {Position} corner @returns {Gesture} */
function movingCorner({ finder, reach }, corner) {
  const goalFor = (pointer) => {
    const onTrack = finder.isEnd(corner) && finder.onTrack(pointer, reach);
    return onTrack && !same(onTrack, corner) ? onTrack : finder.onPaper(pointer);
  };
  return {
    show(pointer) {
      const goal = goalFor(pointer);
      return [...finder.joinedTo(corner).map((far) => ghost([far, goal])), ...snapRing(goal)];
    },
    end(pointer) {
      const goal = goalFor(pointer);
      return same(goal, corner) ? null : ["move track", { moves: [[corner, goal]] }];
    },
  };
}

// Drags a straight piece. Its first end snaps to the paper, and the other moves as far.
/** @param {Press} press @param {Segment} ends @returns {Gesture} */
function movingSegment({ finder, pointer: start }, ends) {
  const movesFor = (pointer) => {
    const [first] = ends;
    const goal = finder.onPaper(carried(first, start, pointer));
    return ends.map((end) => [end, carried(end, first, goal)]);
  };
  return {
    show(pointer) {
      const moves = movesFor(pointer);
      const afterMove = (corner) => moves.find(([from]) => same(from, corner))?.[1] ?? corner;
      return moves.flatMap(([from, to]) => finder.joinedTo(from).map((far) => ghost([to, afterMove(far)])));
    },
    end: (pointer) => ["move track", { moves: movesFor(pointer) }],
  };
}

// Drags a thing along the track. It is held where it was taken, which for a signal is well beside the track.
/** @param {Press} press @param {Thing} thing @returns {Gesture} */
function movingThing({ finder, reach, pointer: start }, { table, name, at }) {
  const goalFor = (pointer) => {
    const place = carried(at, start, pointer);
    const joint = table === "signals" && finder.joint(place, reach * 1.5);
    return joint || finder.onTrack(place, reach * 2);
  };
  return {
    show: (pointer) => snapRing(goalFor(pointer)),
    end(pointer) {
      const to = goalFor(pointer);
      return to ? ["move", { table, name, to }] : null;
    },
  };
}

// The gesture that drags what was pressed. A bridge and a crossing cannot be dragged.
/** @param {Press} press @param {Chosen} chosen @returns {Gesture} */
function moving(press, { thing, joint, corner, ends }) {
  if (thing?.table === "bridges") return {};
  if (thing && ["points", "neighbours"].includes(thing.table)) return movingCorner(press, thing.at);
  if (thing) return movingThing(press, thing);
  if (joint || corner) return movingCorner(press, joint ?? corner);
  return ends ? movingSegment(press, ends) : {};
}

/** @param {Press} press @returns {Gesture} */
function selecting(press) {
  const chosen = target(press);
  return { ...moving(press, chosen ?? {}), chosen };
}

/** @param {Press} press @returns {Gesture} */
function laying({ finder, reach, pointer: start }) {
  const from = finder.anywhere(start, reach);
  const lineTo = (pointer) => finder.lineFrom(from, finder.anywhere(pointer, reach));
  return {
    hover: snapRing(from),
    show(pointer) {
      const line = lineTo(pointer);
      return [ghost(line), ...snapRing(line.at(-1))];
    },
    end: (pointer) => ["lay", { line: lineTo(pointer) }],
  };
}

// Makes a tool that puts one thing on the track. `editAt` gives the edit for a position there.
/** @param {(at: Position, press: Press) => Edit} editAt @returns {(press: Press) => Gesture} */
function placing(editAt, reachFactor = 1) {
  return (press) => {
    const { finder, pointer } = press;
    const reach = press.reach * reachFactor;
    const position = finder.joint(pointer, reach) ?? finder.onTrack(pointer, reach);
    return { hover: snapRing(position), tap: position && editAt(position, press) };
  };
}

/** @type {(at: Position, press: Press) => Edit} */
const jointAt = (at, { finder }) => [finder.joint(at, 0.01) ? "join" : "cut", { at }];
/** @type {(at: Position, press: Press) => Edit} */
const signalAt = (at, { pointer }) => ["signal", { at, faces: pointer[1] >= at[1] ? "east" : "west" }];

// Each tool has the gesture that a press begins, and the outline of its icon.
/** @type {Record<string, { begin: (press: Press) => Gesture, icon: string }>} */
export const TOOLS = {
  select: { begin: selecting, icon: "M16 3V23L21 18L25 26L28 24.5L24.5 17H31Z" },
  track: { begin: laying, icon: "M3 21H41M12 21L26 7H41" },
  joint: { begin: placing(jointAt), icon: "M3 14H18M26 14H41M19 6V22M25 6V22" },
  signal: { begin: placing(signalAt, 2), icon: "M15 26V3M15 8H29M33 5a3 3 0 1 0 .1 0M10 26H20" },
  derailer: { begin: placing((at) => ["derailer", { at }]), icon: "M3 21H41M15 21L22 9L29 21" },
  neighbour: { begin: placing((at) => ["neighbour", { at }]), icon: "M3 14H28M28 7L40 14L28 21Z" },
  bridge: { begin: placing((at) => ["bridge", { at }]), icon: "M3 17H13L29 6M31 17H41M12 25q3 -3 5 0t5 0t5 0t5 0" },
  road: { begin: placing((at) => ["road", { at, kind: "aki" }]), icon: "M3 14H41M17 3V25M27 3V25" },
  barriers: { begin: placing((at) => ["road", { at, kind: "barriers" }]), icon: "M9 26V15M5 20L38 7" },
  erase: { begin: (press) => ({ tap: erasing(target(press) ?? {}) }), icon: "M13 5L31 23M31 5L13 23" },
};
