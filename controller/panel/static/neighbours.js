// Where the line leaves for a neighbour: his signal, and his name.

import { at, circle, group, path, showing } from "./dom.js";
import { ascending, between, cuts, distance, step } from "./geometry.js";
import { label, ring } from "./labels.js";
import { pick } from "./words.js";

/** @import { Projection } from "./projection.js" */
/** @import { Neighbour } from "./types.js" */

// The heights at which a neighbour's name may stand, the best first. `outward` is the sign of x toward him.
// A name stands between the two tracks of a double line, and on the open side of a single one.
/** @param {Projection} view @param {Neighbour} neighbour @param {number} outward */
function nameLevels(view, { at: end, double }, outward) {
  const [x, y] = view.xy(end);
  const [otherTrack] = view.plan.openEnds.toSorted((a, b) => distance(a, end) - distance(b, end));
  if (double && otherTrack) {
    const other = view.xy(otherTrack);
    const [top, bottom] = [y, other[1]].toSorted(ascending);
    const outside = [18, 32, 48, 64, 80].flatMap((far) => [top - far, bottom + far]);
    return [between([x, y], other)[1], ...outside];
  }
  const [left, right] = [x, x - outward * 60].toSorted(ascending);
  // A side is the sign of y: -1 above the track, and 1 below it.
  const hasTrack = (side, reach) => {
    const [top, bottom] = [y + side * 4, y + side * reach].toSorted(ascending);
    return view.rails.some((rail) => cuts(rail, { left, right, top, bottom }));
  };
  const openSide = hasTrack(1, 60) && !hasTrack(-1, 60) ? -1 : 1;
  let distances = [28, 19, 44];
  if (hasTrack(openSide, 60)) distances = [18, 14];
  else if (hasTrack(openSide, 100)) distances = [19, 44];
  return [openSide, -openSide].flatMap((side) => distances.map((far) => y + side * far));
}

/** @param {Projection} view @param {Neighbour} spec */
export function neighbour(view, spec) {
  const end = view.xy(spec.at);
  const way = view.heading(view.plan.joinedTo(spec.at)[0], spec.at);
  const lamp = step(end, way, 20);
  const face = [circle("signal-lamp", 0, 0, 8), path("exit-bar", "M-5 0H5")];
  const signal = showing(`signal.${spec.id}`, at(...lamp, face));
  const nearby = ring(lamp, [1, 0], [20, 28, 40, 56]);
  const isPlumb = Math.abs(way[1]) > 0.8;
  if (isPlumb) {
    const arrow = way[1] < 0 ? "↑" : "↓";
    return group("neighbour", signal, label("place-name", `${arrow} ${pick(spec.name)}`, nearby));
  }
  const outward = Math.sign(way[0]);
  // Where the line ends well inside the sheet, the name goes on from it.
  const onward = [lamp[0] + outward * 14, lamp[1], outward];
  const xs = [32, 8].map((out) => end[0] + outward * out);
  const beside = nameLevels(view, spec, outward).flatMap((y) => xs.map((x) => [x, y, -outward]));
  const words = outward < 0 ? `← ${pick(spec.name)}` : `${pick(spec.name)} →`;
  return group("neighbour", signal, label("place-name", words, [onward, ...beside, ...nearby]));
}
