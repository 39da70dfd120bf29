// Finds what the pointer is on, and the position that it snaps to.

import { between, clamp, distance, same, segmentsOf } from "../../panel/static/geometry.js";
import { ROW, SQUARE } from "./paper.js";

/** @import { Position, Segment } from "../../panel/static/geometry.js" */
/** @import { Drawing } from "./types.js" */

const rounded = (value, step) => Math.round(value / step) * step + 0; // Adding 0 turns -0 into 0.

// The item with the least distance, or null if none is within reach.
/** @type {<Item>(items: Item[], distanceTo: (item: Item) => number, reach: number) => Item | null} */
function nearest(items, distanceTo, reach) {
  let best = null;
  let least = reach;
  for (const item of items) {
    const far = distanceTo(item);
    if (far < least) {
      best = item;
      least = far;
    }
  }
  return best;
}

// The place on a piece of track that is nearest to a position.
/** @param {Segment} ends @param {Position} position */
function closestOn([a, b], [x, y]) {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const share = ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy || 1);
  return between(a, b, clamp(share, 0, 1));
}

// The place on a piece of track, near the pointer, that lies on a line of the paper.
/** @param {Segment} ends @param {Position} pointer @returns {Position} */
function snappedTo(ends, pointer) {
  const [a, b] = ends;
  const axis = Math.abs(b[0] - a[0]) >= Math.abs(b[1] - a[1]) ? 0 : 1;
  const wanted = rounded(closestOn(ends, pointer)[axis], SQUARE);
  const share = (wanted - a[axis]) / (b[axis] - a[axis]);
  if (!(share > 0 && share < 1)) return share >= 1 ? b : a;
  const [x, y] = between(a, b, share);
  return [Math.round(x * 10) / 10, Math.round(y * 10) / 10];
}

// The track of one drawing, to ask what lies where. Each search gives the nearest within `reach` of the pointer.
export class Finder {
  #drawing;
  #segments;

  /** @param {Drawing} drawing */
  constructor(drawing) {
    this.#drawing = drawing;
    this.#segments = drawing.sections.flatMap((section) =>
      section.lines.flatMap(segmentsOf).map((ends) => ({ section, ends })),
    );
    // A corner is any position that the file lists for the track.
    this.corners = drawing.sections.flatMap(({ lines }) => lines.flat());
  }

  /** @param {Position} pointer @param {number} reach */
  segment(pointer, reach) {
    return nearest(this.#segments, ({ ends }) => distance(pointer, closestOn(ends, pointer)), reach);
  }

  /** @param {Position} pointer @param {number} reach */
  corner(pointer, reach) {
    return nearest(this.corners, (position) => distance(position, pointer), reach);
  }

  /** @param {Position} pointer @param {number} reach */
  joint(pointer, reach) {
    return nearest(this.#drawing.joints, ([position]) => distance(position, pointer), reach)?.[0];
  }

  /** @param {Position} pointer @param {number} reach */
  crossing(pointer, reach) {
    return nearest(this.#drawing.crossings, ({ at }) => distance(at, pointer), reach);
  }

  /** @param {string} table @param {string} name */
  thing(table, name) {
    return this.#drawing.things.find((each) => each.table === table && each.name === name);
  }

  /** @param {string} name */
  section(name) {
    return this.#drawing.sections.find((each) => each.name === name);
  }

  // The positions that a straight piece joins this one to.
  /** @param {Position} position */
  joinedTo(position) {
    return this.#segments.flatMap(({ ends: [a, b] }) => {
      if (same(a, position)) return [b];
      return same(b, position) ? [a] : [];
    });
  }

  /** @param {Position} position */
  isEnd(position) {
    return this.joinedTo(position).length === 1;
  }

  // A position on the track, or null if none is near.
  /** @param {Position} pointer @param {number} reach */
  onTrack(pointer, reach) {
    const segment = this.segment(pointer, reach);
    return this.corner(pointer, reach * 0.75) ?? (segment && snappedTo(segment.ends, pointer));
  }

  // A position on the squares. A row that has track on it, or a heavy line of the paper, draws the pointer to it.
  /** @param {Position} pointer @returns {Position} */
  onPaper([x, y]) {
    const rows = [...this.corners.map((position) => position[1]), rounded(y, ROW)];
    return [rounded(x, SQUARE), nearest(rows, (row) => Math.abs(row - y), SQUARE) ?? rounded(y, SQUARE)];
  }

  /** @param {Position} pointer @param {number} reach */
  anywhere(pointer, reach) {
    return this.onTrack(pointer, reach) ?? this.onPaper(pointer);
  }

  // New track changes its row at 45 degrees, at the end where it forks off. Between two forks it runs straight.
  /** @param {Position} from @param {Position} to @returns {Position[]} */
  lineFrom(from, to) {
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const forks = (position) => Boolean(this.segment(position, 0.2)) && !this.isEnd(position);
    if (!dy || Math.abs(dx) <= Math.abs(dy) || (forks(from) && forks(to))) return [from, to];
    const slope = Math.sign(dx) * Math.abs(dy);
    if (forks(to)) return [from, [to[0] - slope, from[1]], to];
    return [from, [from[0] + slope, to[1]], to];
  }
}
