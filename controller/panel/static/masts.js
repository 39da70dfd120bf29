// Stands the signals beside the track, each as tall as the room there allows, with its name and its direction.

import { group, path, svg } from "./dom.js";
import { ascending, clamp, degrees, slice } from "./geometry.js";
import { label, ring } from "./labels.js";
import { heightOf, isLantern, mast, reachOf } from "./signals.js";
import { spokenName } from "./words.js";

/** @import { Position, Segment } from "./geometry.js" */
/** @import { Projection } from "./projection.js" */
/** @import { Signal, Station } from "./types.js" */

/** @typedef {{ foot: Position, size: number }} Stand The pixel where a mast stands, and what it is scaled by. */

const LEAST_SIZE = 0.56;
// The pixels between a mast and its track.
const LEAST_GAP = 5;
const MOST_GAP = 12;
// The sides of the track, as the sign of y.
const ABOVE = -1;
const BELOW = 1;

/** @param {Position} a @param {Position} b */
const westFirst = (a, b) => a[0] - b[0];

// The heading of trains that run up to a signal. East and west do not tell that on track that is plumb.
/** @param {Projection} view @param {Signal} signal */
function approach(view, { at, faces }) {
  const joined = view.plan.joinedTo(at).toSorted(westFirst);
  // A distant signal or a lantern may stand anywhere along a piece.
  const isBetweenPieces = joined.length > 1;
  const [west, east] = isBetweenPieces ? [joined[0], joined.at(-1)] : nearestLine(view, at).toSorted(westFirst);
  const [behind, ahead] = faces === "east" ? [west, east] : [east, west];
  return { way: view.heading(behind, isBetweenPieces ? at : ahead), isPlumb: west[0] === east[0] };
}

// The piece of track that is nearest straight above or below a position.
/** @param {Projection} view @param {Position} position */
function nearestLine(view, [x, y]) {
  /** @param {Segment} ends */
  const distanceTo = (ends) => {
    const part = slice(ends, x, x);
    if (!part) return Infinity;
    const [top, bottom] = part.map((end) => end[1]).toSorted(ascending);
    return Math.abs(clamp(y, top, bottom) - y);
  };
  return view.plan.lines.reduce((best, ends) => (distanceTo(ends) < distanceTo(best) ? ends : best));
}

// The pixels to the next track, straight above or below a pixel.
/** @param {Projection} view @param {Position} pixel @param {number} side */
function headroom(view, [x, y], side) {
  const crossed = view.rails.flatMap((rail) => slice(rail, x, x) ?? []);
  const distances = crossed.map((pixel) => (pixel[1] - y) * side);
  return Math.min(...distances.filter((far) => far > 8));
}

// Finds where a mast stands. Beside level track, it shrinks until it fits before the next track.
/** @param {Projection} view @param {Signal[]} signals @param {Position} way @returns {Stand} */
function standOf(view, signals, way) {
  const [first] = signals;
  const side = first.side === "above" ? ABOVE : BELOW;
  const joined = view.plan.joinedTo(first.at).map((far) => view.heading(first.at, far));
  const legs = joined.length > 1 ? joined : [way, [-way[0], -way[1]]];
  const steepLeg = legs.find(([, dy]) => dy * side > 0.5);
  if (steepLeg) return standAside(view, signals, side, steepLeg, legs);
  const [x, y] = view.xy(first.at);
  const tall = heightOf(first);
  const room = headroom(view, [x, y], side) - 3;
  const gap = clamp(room - tall * view.size, LEAST_GAP, MOST_GAP);
  const size = clamp((room - gap) / tall, LEAST_SIZE, view.size);
  return { foot: [x, side === ABOVE ? y - gap : y + Math.min(gap, 8) + tall * size], size };
}

// Track that runs toward the mast's side pushes the mast to the left or right. On plumb track "above" is the left.
/**
 * @param {Projection} view
 * @param {Signal[]} signals
 * @param {number} side
 * @param {number[]} steepLeg
 * @param {number[][]} legs
 * @returns {Stand}
 */
function standAside(view, signals, side, [steepX, steepY], legs) {
  const [x, y] = view.xy(signals[0].at);
  const tall = heightOf(signals[0]) * view.size;
  const aside = Math.abs(steepX) < 0.1 ? side : -Math.sign(steepX);
  const { left, right } = reachOf(signals);
  const towardTrack = (aside > 0 ? left : right) * view.size;
  const isUpright = Math.abs(steepY) >= 0.95 && legs.every(([, dy]) => Math.abs(dy) >= 0.2);
  if (isUpright) return { foot: [x + aside * (10 + towardTrack), y + tall / 2], size: view.size };
  const drop = side === ABOVE ? -LEAST_GAP : LEAST_GAP + tall;
  return { foot: [x + aside * (10 + towardTrack * 0.4), y + drop], size: view.size };
}

// The arrow lies before the signal, on the mast's side of the track. Below the track it makes way for the head.
/** @param {Projection} view @param {Position} position @param {Position} way @param {Position} foot */
function arrow(view, position, way, foot) {
  const [x, y] = view.xy(position);
  const side = Math.sign(way[0] * (foot[1] - y) - way[1] * (foot[0] - x));
  const back = foot[1] > y ? 21 : 13;
  const transform = `translate(${x} ${y}) rotate(${degrees(way)})`;
  return svg("g", { transform }, path("facing", `M${-back} ${7 * side - 3.5}l8 3.5l-8 3.5z`));
}

// The places for a mast's name: first beside its foot, and then over it and round it. A lantern's name goes over it.
/** @param {Signal[]} signals @param {Stand} stand */
function namePlaces(signals, { foot: [x, y], size }) {
  const tall = heightOf(signals[0]) * size;
  const { left, right } = reachOf(signals);
  const columns = [-7, 7, -left * size - 3, -16, right * size + 3, 16];
  const beside = columns.flatMap((dx) => [6, 9, 12, 15].map((up) => [x + dx, y - up, Math.sign(dx)]));
  const over = [x, y - tall - 9];
  const round = ring([x, y - tall / 2], [-1, 0], [24, 30, 38, 46]);
  return isLantern(signals[0]) ? [over, ...beside, ...round] : [...beside, over, ...round];
}

/** @param {Signal[]} signals @param {Stand} stand */
function nameplate(signals, stand) {
  const names = signals.map(({ id }) => spokenName(id)).join("/");
  const isSmall = isLantern(signals[0]);
  const node = label("signal-name", isSmall ? names.split(".").at(-1) : names, namePlaces(signals, stand));
  const fontSize = (isSmall ? 11 : 13) * stand.size;
  node.style.fontSize = `${Math.max(fontSize, 11.5)}px`;
  return node;
}

// Signals at one place that face the same way share a mast. A shunt signal comes last on it.
/** @param {Station} station */
function signalsByMast(station) {
  /** @type {Map<string, (Signal & { callsOn: boolean })[]>} */
  const byPlace = new Map();
  for (const signal of station.signals) {
    const place = `${signal.at} ${signal.faces}`;
    const callsOn = "sight" in (station.elements[signal.id]?.values ?? {});
    byPlace.set(place, [...(byPlace.get(place) ?? []), { ...signal, callsOn }]);
  }
  return [...byPlace.values()].map((signals) => [
    ...signals.filter(({ kind }) => kind !== "shunt"),
    ...signals.filter(({ kind }) => kind === "shunt"),
  ]);
}

/** @param {Projection} view @param {Station} station */
export function masts(view, station) {
  return signalsByMast(station).map((signals) => {
    const { way, isPlumb } = approach(view, signals[0]);
    const stand = standOf(view, signals, way);
    const drawn = svg("g", { transform: `translate(${stand.foot}) scale(${stand.size})` }, mast(signals));
    return group("signal", !isPlumb && arrow(view, signals[0].at, way, stand.foot), drawn, nameplate(signals, stand));
  });
}
