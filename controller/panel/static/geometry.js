// Sums on positions, straight lines and boxes.

/** @typedef {[x: number, y: number]} Position The y axis points down. A direction has the same shape. */
/** @typedef {[Position, Position]} Segment A straight line between two positions. */
/** @typedef {{ left: number, right: number, top: number, bottom: number }} Box */

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
/** @type {(a: number, b: number) => number} */
export const ascending = (a, b) => a - b;
/** @type {(a: Position, b: Position) => boolean} */
export const same = (a, b) => a[0] === b[0] && a[1] === b[1];
/** @type {(a: Position, b: Position) => number} */
export const distance = (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]);
/** @type {(a: Position, b: Position, share?: number) => Position} */
export const between = (a, b, share = 0.5) => [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];
/** @type {(from: Position, direction: Position, length: number) => Position} */
export const step = (from, [dx, dy], length) => [from[0] + dx * length, from[1] + dy * length];
/** @type {(direction: Position) => number} */
export const degrees = ([dx, dy]) => (Math.atan2(dy, dx) * 180) / Math.PI;
/** @type {(position: Position, line: Segment) => boolean} */
export const liesOn = (position, [a, b]) => distance(a, position) + distance(position, b) - distance(a, b) < 0.01;
/** @type {(line: Segment) => Segment[]} */
export const bothWays = ([a, b]) => [
  [a, b],
  [b, a],
];

// The straight pieces of a line that runs through several positions.
/** @type {(line: Position[]) => Segment[]} */
export const segmentsOf = (line) => line.slice(1).map((end, index) => [line[index], end]);

// The direction from one position to another, as a step of length one.
/** @param {Position} from @param {Position} toward @returns {Position} */
export function heading(from, toward) {
  const length = distance(from, toward);
  return length ? [(toward[0] - from[0]) / length, (toward[1] - from[1]) / length] : [1, 0];
}

// The sine of the angle between two headings: 0 if they are parallel, and 1 if they are at right angles.
/** @type {(a: Position, b: Position) => number} */
export const sineBetween = (a, b) => Math.abs(a[0] * b[1] - a[1] * b[0]);

// Sorts straight lines by the room that they have for a name: the longest and most level first.
/** @param {Segment[]} lines */
export function byRoom(lines) {
  /** @param {Segment} line */
  const room = ([a, b]) => Math.abs(a[0] - b[0]) - 3 * Math.abs(a[1] - b[1]);
  return lines.toSorted((a, b) => room(b) - room(a));
}

/** @param {Position[]} positions @returns {Box} */
export function bounds(positions) {
  const xs = positions.map(([x]) => x);
  const ys = positions.map(([, y]) => y);
  return { left: Math.min(...xs), right: Math.max(...xs), top: Math.min(...ys), bottom: Math.max(...ys) };
}

/** @param {Position} middle @param {number} width @param {number} height @returns {Box} */
export function around([x, y], width, height) {
  return { left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2 };
}

/** @type {(a: Box, b: Box) => boolean} */
export const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
/** @type {(a: Box, b: Box) => boolean} */
export const within = (a, b) => a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;

// The part of a straight line that lies between two values of x, or null if there is none.
/** @param {Segment} line @param {number} left @param {number} right @returns {Segment | null} */
export function slice([a, b], left, right) {
  if (Math.max(a[0], b[0]) < left || Math.min(a[0], b[0]) > right) return null;
  if (a[0] === b[0]) return [a, b];
  const at = (x) => between(a, b, clamp((x - a[0]) / (b[0] - a[0]), 0, 1));
  return [at(left), at(right)];
}

// Whether a straight line runs through a box.
/** @param {Segment} line @param {Box} box */
export function cuts(line, box) {
  const part = slice(line, box.left, box.right);
  return part !== null && Math.min(part[0][1], part[1][1]) < box.bottom && Math.max(part[0][1], part[1][1]) > box.top;
}
