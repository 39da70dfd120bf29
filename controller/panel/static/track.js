// Plain track on the diagram: sections with their joints and names, buffers, diamonds, flyovers and gaps.

import { group, path, showing, svg } from "./dom.js";
import { between, bothWays, byRoom, degrees, distance, heading, liesOn, same, sineBetween, step } from "./geometry.js";
import { label } from "./labels.js";
import { span } from "./scenery.js";
import { spokenName } from "./words.js";

/** @import { Children } from "./dom.js" */
/** @import { Position, Segment } from "./geometry.js" */
/** @import { Pieces } from "./pieces.js" */
/** @import { Projection } from "./projection.js" */
/** @import { Flyover, Gap, Piece, Station } from "./types.js" */

// How far along a piece its name may stand, from the middle outward.
const SHARES = [0.5, ...[1, 2, 3, 4, 5, 6, 7].flatMap((n) => [0.5 - n / 18, 0.5 + n / 18])];

/** @param {Projection} view @param {Position[]} ends */
const rails = (view, ends) => [path("glow", view.through(ends)), path("rail", view.through(ends))];

/** @param {Station} station @param {string} id @param {Children[]} parts */
const sectionGroup = (station, id, ...parts) =>
  showing(id, group(station.hidden.includes(id) ? "section unseen" : "section", ...parts));

// A section's pieces in pixels, with the roomiest first.
/** @param {Projection} view @param {Piece[]} pieces */
const roomiest = (view, pieces) => byRoom(pieces.map(({ ends }) => view.segment(ends)));

/** @param {Projection} view @param {Piece[]} pieces */
export const middleOf = (view, pieces) => between(...roomiest(view, pieces)[0]);

// The headings on the sheet of all track that runs through a position.
/** @param {Projection} view @param {Position} position */
const headingsAt = (view, position) =>
  view.plan.lines.filter((ends) => liesOn(position, ends)).map((ends) => view.heading(...ends));

// A name stands below level track, so that it is plain which of two tracks it names, and beside any other.
/** @param {Projection} view @param {Piece[]} pieces */
function namePlaces(view, pieces) {
  /** @param {Segment} line */
  const spotsOn = ([a, b]) => SHARES.map((share) => between(a, b, share));
  const lines = roomiest(view, pieces).filter(([a, b]) => distance(a, b) > 24);
  const level = lines.filter(([a, b]) => Math.abs(heading(a, b)[1]) < 0.2);
  const drop = view.pitch < 44 ? 11 : 15;
  if (level.length) return level.flatMap(spotsOn).map(([x, y]) => [x, y + drop]);
  return lines.flatMap(spotsOn).flatMap(([x, y]) => [
    [x + 8, y, 1],
    [x - 8, y, -1],
    [x + 6, y - 12, 1],
    [x - 6, y + 12, -1],
    [x + 6, y + 12, 1],
  ]);
}

// Draws a joint at each end of a section, except where a gap is drawn.
/** @param {Projection} view @param {Station} station @param {Piece[]} pieces */
function joints(view, station, pieces) {
  const legs = pieces.flatMap(({ ends }) => bothWays(ends));
  const isEnd = (position) => legs.filter(([from]) => same(from, position)).length === 1;
  const isGap = (position) => station.gaps.some(({ at }) => same(at, position));
  return legs
    .filter(([from]) => isEnd(from) && !isGap(from))
    .map(([from, toward]) => view.turned(from, toward, path("joint", "M0 -5V5")));
}

// Draws a section, and adds its pieces to those that a route lights.
/** @param {Projection} view @param {Station} station @param {string} id @param {Pieces} lit */
export function section(view, station, id, lit) {
  const pieces = station.sections[id];
  const drawn = pieces.map((piece) => lit.add(id, piece, ...rails(view, piece.ends)));
  const bridge = station.bridges.find((each) => each.sections.includes(id));
  const track = bridge ? span(view, bridge, pieces, drawn) : drawn;
  // A short section under a road goes by the road's name.
  const isUnderRoad = station.roads.some((road) => road.sections.includes(id));
  const isNameless = isUnderRoad && distance(...roomiest(view, pieces)[0]) < 90;
  const name = label("section-name", spokenName(id), isNameless ? [] : namePlaces(view, pieces));
  return sectionGroup(station, id, track, joints(view, station, pieces), name);
}

/** @param {Projection} view @param {Segment} track */
export const buffer = (view, [end, before]) => view.turned(end, before, path("buffer", "M6 -8H0V8H6"));

// Both rails are cut at the end of a reversing section.
/** @param {Projection} view @param {Gap} gap */
export function gap(view, { at, toward }) {
  return view.turned(at, toward, path("erased", "M-2.5 0H2.5"), path("cut", "M-2.5 -7V7M2.5 -7V7"));
}

// A diamond's mark has its corners on the two lines that cross.
/** @param {Projection} view @param {Position} position */
export function diamond(view, position) {
  const headings = headingsAt(view, position);
  const one = headings[0] ?? [1, 0];
  const other = headings.find((each) => sineBetween(each, one) > 0.1) ?? [-one[1], one[0]];
  const middle = view.xy(position);
  const corners = [step(middle, one, 9), step(middle, other, 9), step(middle, one, -9), step(middle, other, -9)];
  return path("diamond", `M${corners.join("L")}Z`);
}

// A flyover's deck hides the lower line, and carries a copy of the upper one that lights up with it.
/** @param {Projection} view @param {Station} station @param {Flyover} flyover @param {Pieces} lit */
export function flyover(view, station, { at, along }, lit) {
  const middle = view.xy(at);
  const way = view.heading(...along);
  // The flatter the lines cross, the longer the deck must be.
  const sine = Math.max(0.35, ...headingsAt(view, at).map((each) => sineBetween(each, way)));
  const half = 6 + 12 / sine;
  const parapet = (side) => path("parapet", `M${-half - 5} ${14 * side}l5 ${-5 * side}H${half}l5 ${5 * side}`);
  const transform = `translate(${middle}) rotate(${degrees(way)})`;
  const deck = svg("g", { transform }, path("deck", `M${-half} 0H${half}`), parapet(1), parapet(-1));
  const deckEnds = [-half, half].map((length) => view.positionAt(step(middle, way, length)));
  /** @param {Piece} piece */
  const isUpper = ({ ends }) => liesOn(at, ends) && sineBetween(view.heading(...ends), way) < 0.01;
  const copies = Object.entries(station.sections).flatMap(([id, pieces]) =>
    pieces.filter(isUpper).map((piece) => sectionGroup(station, id, lit.add(id, piece, ...rails(view, deckEnds)))),
  );
  return group("flyover", deck, copies);
}
