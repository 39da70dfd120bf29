// From the plan's units to pixels. The track is scaled to the room that there is, and the lettering never is.
// A scale is pixels for one unit of the plan. The drawing has one for x and another for y.

import { svg } from "./dom.js";
import { clamp, degrees, heading } from "./geometry.js";
import { piecesAt } from "./plan.js";
import { heightOf } from "./signals.js";

/** @import { Children } from "./dom.js" */
/** @import { Position, Segment } from "./geometry.js" */
/** @import { Plan } from "./plan.js" */
/** @import { Station } from "./types.js" */

// The pitch is the pixels between two tracks side by side.
const LEAST_PITCH = 22; // Where the frame has no room for this, the sheet outgrows it and is panned.
const EASY_PITCH = 56;
const WIDE_PITCH = 68;
// How far a plan may be drawn out of proportion.
const MOST_FLATTENED = 2.6;
const MOST_HEIGHTENED = 1.5;

const symbolSize = (yScale) => clamp(yScale / 7.5, 0.85, 1.3);

// The top and the height of the drawing with all that stands beside the track, in pixels from the plan's top row.
/** @param {Station} station @param {Plan} plan @param {number} yScale */
function verticalExtent(station, plan, yScale) {
  const size = symbolSize(yScale);
  const yOf = (position) => (position[1] - plan.box.top) * yScale;
  const ys = [-24, plan.depth * yScale + 26];
  for (const signal of station.signals) {
    const tall = heightOf(signal) * size;
    ys.push(yOf(signal.at) + (signal.side === "above" ? -tall - 18 : tall + 14));
  }
  const makeRoomFor = (thing, below) => {
    for (const { ends } of piecesAt(station, thing)) ys.push(yOf(ends[0]) - 32, yOf(ends[0]) + below);
  };
  for (const bridge of station.bridges) makeRoomFor(bridge, 42 * size + 26);
  for (const road of station.roads) makeRoomFor(road, 53);
  for (const { at } of station.neighbours) {
    const [, down] = heading(plan.joinedTo(at)[0], at);
    ys.push(yOf(at) + down * 36);
  }
  return { top: Math.min(...ys), height: Math.max(...ys) - Math.min(...ys) };
}

// The pixels left and right of the track together. A signal at the end of a loop stands outside it.
/** @param {Station} station @param {Plan} plan */
function margins({ signals }, { box, span }) {
  const hasOutermostSignal = signals.some(({ at: [x] }) => Math.min(x - box.left, box.right - x) < span / 50);
  return hasOutermostSignal ? 150 : 100;
}

/** @param {Station} station @param {Plan} plan @param {number} width */
const widestXScale = (station, plan, width) =>
  Math.max((width - margins(station, plan)) / plan.span, LEAST_PITCH / plan.pitch);

/** @param {Plan} plan @param {number} xScale */
const tallestYScale = (plan, xScale) => clamp(WIDE_PITCH / plan.pitch, xScale, xScale * MOST_HEIGHTENED);

// The least height in which a plan of this width shows whole, and the height in which it is read with ease.
/** @param {Station} station @param {Plan} plan @param {number} width @returns {{ least: number, easy: number }} */
export function heightsFor(station, plan, width) {
  const xScale = widestXScale(station, plan, width);
  const easyYScale = clamp(EASY_PITCH / plan.pitch, xScale * 0.75, tallestYScale(plan, xScale));
  return {
    least: verticalExtent(station, plan, LEAST_PITCH / plan.pitch).height,
    easy: verticalExtent(station, plan, easyYScale).height,
  };
}

// A plan laid on a sheet, which fills a frame at zoom 1 and is larger than that when zoomed in.
// Where the frame has room, its tracks lie `stretch` times further apart than usual.
export class Projection {
  #xScale;
  #yScale;
  #origin;

  /**
   * @param {Station} station
   * @param {Plan} plan
   * @param {[width: number, height: number]} frame
   * @param {number} zoom
   * @param {number} stretch
   */
  constructor(station, plan, [width, height], zoom, stretch) {
    const widest = widestXScale(station, plan, width);
    let yScale = tallestYScale(plan, widest) * stretch;
    while (yScale * plan.pitch > LEAST_PITCH && verticalExtent(station, plan, yScale).height > height) yScale *= 0.99;
    this.#xScale = Math.min(widest, Math.max(yScale * MOST_FLATTENED, WIDE_PITCH / plan.pitch)) * zoom;
    this.#yScale = yScale * zoom;
    const extent = verticalExtent(station, plan, this.#yScale);
    this.plan = plan;
    this.size = symbolSize(this.#yScale); // what signals and other symbols are scaled by
    this.pitch = plan.pitch * this.#yScale;
    this.width = Math.max(width, plan.span * this.#xScale + margins(station, plan));
    this.height = Math.max(height, extent.height);
    this.#origin = [
      (this.width - plan.span * this.#xScale) / 2 - plan.box.left * this.#xScale,
      (this.height - extent.height) / 2 - extent.top - plan.box.top * this.#yScale,
    ];
    this.rails = plan.lines.map((ends) => this.segment(ends));
  }

  // The pixel that shows a position on the plan.
  /** @param {Position} position @returns {Position} */
  xy([x, y]) {
    return [this.#origin[0] + x * this.#xScale, this.#origin[1] + y * this.#yScale];
  }

  // The position on the plan that a pixel shows.
  /** @param {Position} pixel @returns {Position} */
  positionAt([x, y]) {
    return [(x - this.#origin[0]) / this.#xScale, (y - this.#origin[1]) / this.#yScale];
  }

  // A straight line of the plan, in pixels.
  /** @param {Segment} ends @returns {Segment} */
  segment([from, to]) {
    return [this.xy(from), this.xy(to)];
  }

  // The direction on the sheet between two positions of the plan.
  /** @param {Position} from @param {Position} toward */
  heading(from, toward) {
    return heading(this.xy(from), this.xy(toward));
  }

  // The outline of an SVG path through these positions.
  /** @param {Position[]} positions */
  through(positions) {
    return `M${positions.map((position) => this.xy(position)).join("L")}`;
  }

  // Stands shapes at a position, with their x axis toward another.
  /** @param {Position} position @param {Position} toward @param {Children[]} shapes */
  turned(position, toward, ...shapes) {
    const transform = `translate(${this.xy(position)}) rotate(${degrees(this.heading(position, toward))})`;
    return svg("g", { transform }, ...shapes);
  }
}
