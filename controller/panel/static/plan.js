// What the drawings need to know of the shape of the track.

import { ascending, bothWays, bounds, same } from "./geometry.js";

/** @import { Position } from "./geometry.js" */
/** @import { Station } from "./types.js" */

const USUAL_PITCH = 9;

// The usual distance between two tracks that run side by side, which is the median of the gaps between the rows.
/** @param {number[]} rows */
function pitchOf(rows) {
  const gaps = rows.slice(1).map((y, index) => y - rows[index]);
  return gaps.toSorted(ascending)[Math.floor((gaps.length - 1) / 2)] ?? USUAL_PITCH;
}

// The pieces of track under a bridge or a road.
/** @param {Station} station @param {{ sections: string[] }} thing */
export const piecesAt = (station, { sections }) => sections.flatMap((id) => station.sections[id]);

// The station's track in its own units: how far it reaches, its rows of level track, and what joins what.
export class Plan {
  /** @type {Map<string, Position[]>} */
  #joined = new Map();

  /** @param {Station} station */
  constructor(station) {
    this.lines = Object.values(station.sections).flatMap((pieces) => pieces.map((piece) => piece.ends));
    this.box = bounds(this.lines.flat());
    this.span = Math.max(this.box.right - this.box.left, 1);
    this.depth = this.box.bottom - this.box.top;
    for (const [from, to] of this.lines.flatMap(bothWays)) {
      this.#joined.set(`${from}`, [...this.joinedTo(from), to]);
    }
    const levels = this.lines.filter(([a, b]) => a[1] === b[1]).map(([a]) => a[1]);
    this.rows = [...new Set(levels)].toSorted(ascending);
    this.pitch = pitchOf(this.rows);
    // An end of the track with neither a buffer nor a neighbour is where trains leave on a double line.
    const ends = this.lines.flat().filter((position) => this.joinedTo(position).length === 1);
    const taken = [...station.buffers.map(([end]) => end), ...station.neighbours.map((each) => each.at)];
    this.openEnds = ends.filter((end) => !taken.some((other) => same(other, end)));
  }

  // The positions that a straight piece joins this one to.
  /** @param {Position} position */
  joinedTo(position) {
    return this.#joined.get(`${position}`) ?? [];
  }
}
