// What the line crosses: roads, and water with its bridge.

import { at, circle, group, path, rect, showing } from "./dom.js";
import { bounds, slice } from "./geometry.js";
import { label, ring } from "./labels.js";

/** @import { Position } from "./geometry.js" */
/** @import { Projection } from "./projection.js" */
/** @import { Bridge, Piece, Road } from "./types.js" */

/** @param {Projection} view @param {Piece[]} pieces */
const extent = (view, pieces) => bounds(pieces.flatMap(({ ends }) => view.segment(ends)));

// Draws a road across these pieces of track, with a lamp and perhaps a boom on either side.
/** @param {Projection} view @param {Road} road @param {Piece[]} pieces */
export function road(view, { id, kind, name, at: position }, pieces) {
  const [x, y] = view.xy(position);
  const crossed = pieces.flatMap(({ ends }) => slice(view.segment(ends), x, x) ?? []);
  const tracks = bounds(crossed.length ? crossed : [[x, y]]);
  const top = tracks.top - 15;
  const bottom = tracks.bottom + 15;
  // A guard stands on the left of the road (side -1) or on its right (1).
  const guard = (level, side) => {
    const boom = kind !== "aki" && group(side > 0 ? "boom right" : "boom", path("boom-pole", `M0 0H${-18 * side}`));
    return at(x + 9 * side, level, boom, circle("road-lamp", 0, 0, 3.5));
  };
  const above = [x, top - 26];
  const below = [x, bottom + (kind === "aki" ? 20 : 27)];
  const crossesLowestTrack = bottom >= view.xy([0, view.plan.box.bottom])[1];
  const atItsEnds = crossesLowestTrack ? [below, above] : [above, below];
  const beside = [bottom, top].flatMap((level) => ring([x, level], [1, 0], [22, 28, 36]));
  const caption = label("road-name", name, [...atItsEnds, ...beside]);
  const surface = rect("road-surface", x - 6, top - 6, 12, bottom - top + 12);
  return showing(id, group(`road-crossing ${kind}`, surface, guard(top, -1), guard(bottom, 1), caption));
}

// Draws the water under a bridge, with its piers and the ship that comes when the bridge is open.
/** @param {Projection} view @param {Bridge} bridge @param {Piece[]} pieces */
export function water(view, bridge, pieces) {
  const { left, right, top, bottom: y } = extent(view, pieces);
  const middle = (left + right) / 2;
  const depth = 42 * view.size;
  const ripple = (dy, inset) => {
    const waves = "q4 -4 8 0t8 0".repeat(Math.max((right - left - 2 * inset) / 16, 1));
    return path("ripple", `M${left + inset} ${y + dy}${waves}`);
  };
  const pier = (x) => rect("pier", x - 6, y + 4, 12, depth);
  /** @type {Position} */
  const under = [middle, y + depth + 14];
  const caption = label("water-name", bridge.water, [under, ...ring(under, [0, 1], [8, 16, 28, 44])]);
  const upstream = top < y && rect("water", left + 6, top, right - left - 12, y - top + 27);
  const boat = group("ship", path("hull", "M-18 -6H18L12 3H-13Z"), path("sail", "M-2 -8V-40L14 -8Z"));
  const river = [rect("water", left, y + 26, right - left, depth - 22), ripple(26, 4), ripple(depth - 6, 20)];
  return group("", upstream, showing(bridge.id, at(middle, y + 25, boat)), river, pier(left), pier(right), caption);
}

// The part of a bridge that lifts, with its rails.
/** @param {Projection} view @param {Bridge} bridge @param {Piece[]} pieces @param {SVGElement[]} rails */
export function span(view, bridge, pieces, rails) {
  const { left, right, bottom: y } = extent(view, pieces);
  const bay = (right - left) / 8;
  const high = 20 * view.size;
  const bays = `l${bay} ${-high}l${bay} ${high}`.repeat(4);
  const truss = path("truss", `M${left} ${y}${bays}M${left + bay} ${y - high}H${right - bay}`);
  const node = showing(bridge.id, group("span", truss, rails));
  node.style.transformOrigin = `${left}px ${y}px`;
  return node;
}
