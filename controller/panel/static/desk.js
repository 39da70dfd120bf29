// Where the track and the buttons go on the desk of a relay panel.

import { around, clamp, liesOn, overlap, within } from "./geometry.js";

/** @import { Box, Position, Segment } from "./geometry.js" */
/** @import { Plan } from "./plan.js" */

// All sizes are in pixels.
// A button's target is a square with its plate in the lower part, so its middle is a little below its track.
const TARGET = 44;
const TARGET_DROP = 7;
const MARGIN = { side: 28, top: 19, bottom: 32 };
// The pitch is the distance between two rows of track.
const LEAST_PITCH = 30;
const SNUG_PITCH = 45; // Below this, buttons of neighbouring rows must stand aside for each other.
const WIDE_PITCH = 64;
const USUAL_HEIGHT = 196;

// Gives a function that says which row of the desk a y of the plan is on.
// A desk is a diagram, so a wide space between two tracks counts as one row.
/** @param {Plan} plan @returns {(y: number) => number} */
function rowsOf(plan) {
  const levels = [...new Set([plan.box.top, ...plan.rows, plan.box.bottom])];
  const spaces = levels.slice(1).map((bottom, index) => ({ top: levels[index], depth: bottom - levels[index] }));
  const rowsPassed = (y, { top, depth }) => clamp((y - top) / depth, 0, 1) * Math.min(depth / plan.pitch, 1);
  return (y) => spaces.reduce((sum, space) => sum + rowsPassed(y, space), 0);
}

// The height of a desk of this width, and a function that gives the pixel of a position on the plan.
/**
 * @param {Plan} plan
 * @param {number} width
 * @param {number} mostHeight
 * @returns {{ height: number, pixelOf: (position: Position) => Position }}
 */
export function deskFor(plan, width, mostHeight) {
  const rowAt = rowsOf(plan);
  const rows = rowAt(plan.box.bottom);
  const pitchToFill = (height) => (height - MARGIN.top - MARGIN.bottom) / Math.max(rows, 1);
  const usualPitch = clamp(pitchToFill(USUAL_HEIGHT), SNUG_PITCH, WIDE_PITCH);
  const pitch = clamp(pitchToFill(mostHeight), LEAST_PITCH, usualPitch);
  const trackWidth = width - 2 * MARGIN.side;
  return {
    height: Math.ceil(MARGIN.top + rows * pitch + MARGIN.bottom),
    pixelOf: ([x, y]) => [MARGIN.side + ((x - plan.box.left) / plan.span) * trackWidth, MARGIN.top + rowAt(y) * pitch],
  };
}

// The ways to shift a button from its own place, the best first. Sliding along the track is better than leaving it.
const offsets = (steps, size) => Array.from({ length: 2 * steps + 1 }, (_, index) => (index - steps) * size);
const cost = ({ dx, dy }) => Math.abs(dx) + 6 * Math.abs(dy);
const SHIFTS = offsets(4, 12)
  .flatMap((dy) => offsets(60, 4).map((dx) => ({ dx, dy })))
  .toSorted((a, b) => cost(a) - cost(b));

// Gives each button, in turn, the free box that is nearest to its own pixel, and on the track if it can be.
/** @param {{ pixel: Position, width: number }[]} buttons @param {Box} board @param {Segment[]} tracks */
export function seatButtons(buttons, board, tracks) {
  /** @type {Box[]} */
  const taken = [];
  for (const { pixel, width } of buttons) {
    const [x, y] = pixel;
    const boxAt = ({ dx, dy }) => around([x + dx, y + TARGET_DROP + dy], width, TARGET);
    const isFree = (shift) => within(boxAt(shift), board) && !taken.some((other) => overlap(boxAt(shift), other));
    const isOnTrack = ({ dx, dy }) => dy === 0 && tracks.some((ends) => liesOn([x + dx, y], ends));
    const alongTrack = SHIFTS.find((shift) => Math.abs(shift.dx) <= 2 * TARGET && isFree(shift) && isOnTrack(shift));
    taken.push(boxAt(alongTrack ?? SHIFTS.find(isFree) ?? { dx: 0, dy: 0 }));
  }
  return taken;
}
