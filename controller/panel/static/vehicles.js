// A train on the diagram, seen from the side: a locomotive with its coaches or wagons.

import { circle, group, path, rect, svg, text } from "./dom.js";
import { between, clamp, degrees, distance, heading, same, segmentsOf } from "./geometry.js";

/** @import { Position } from "./geometry.js" */
/** @import { Projection } from "./projection.js" */
/** @import { Train } from "./types.js" */

// Lengths in pixels at size 1. A train's vehicles are stretched a little, so that it is as long as it really is.
const ENGINE = 27;
const COACH = 34;
const WAGON = 19;
const USUAL_ENGINE = 2.6; // in the plan's units
const LEAST_SIZE = 0.7;
const LIVERIES = ["green", "goods", "blue", "teak", "goods"];
const WAGONS = [van, tank, openWagon];

// Each drawing is `length` pixels long, stands on the rail at y = 0, and has its front at the right.
const wheels = (xs, radius) => xs.map((x) => circle("wheel-disc", x, -radius - 1, radius));
const chassis = (length) => [rect("underframe", 0, -6.5, length, 2.5), ...wheels([length * 0.22, length * 0.78], 2.3)];

function locomotive(length) {
  const cab = length * 0.33;
  return [
    rect("underframe", length * 0.76, -20.5, Math.min(length * 0.12, 3.6), 7),
    circle("dome", length * 0.54, -15, Math.min(length * 0.09, 2.6)),
    rect("body", 2, -15, length - 3.5, 9, 3.5),
    rect("body", 1, -19, cab, 13),
    rect("underframe", 0, -20.5, cab + 2, 2, 1),
    rect("pane-light", 1 + cab * 0.25, -17, cab * 0.5, 4.5, 1),
    rect("buffer-beam", 0, -7, length, 2),
    ...wheels([length * 0.22, length * 0.5, length * 0.78], Math.min(length * 0.13, 3.4)),
  ];
}

function coach(length) {
  const count = Math.max(Math.floor((length - 4) / 6), 1);
  const pitch = (length - 4) / count;
  const windows = Array.from({ length: count }, (_, index) =>
    rect("pane-light", 3 + index * pitch, -14.5, pitch - 2, 4.5, 0.8),
  );
  return [rect("roof", 1, -19, length - 2, 6, 2.5), rect("body", 1, -16.5, length - 2, 10.5), windows, chassis(length)];
}

function van(length) {
  const door = path("planks", `M${length * 0.36} -6V-16H${length * 0.64}V-6`);
  return [rect("roof", 0.5, -18.5, length - 1, 4, 2), rect("van", 1, -16.5, length - 2, 10.5), door, chassis(length)];
}

function tank(length) {
  return [rect("tank", length / 2 - 2, -18, 4, 4, 1), rect("tank", 1, -15.5, length - 2, 9, 4.5), chassis(length)];
}

function openWagon(length) {
  const coal = path("underframe", `M2 -12Q${length / 2} -20 ${length - 2} -12Z`);
  return [coal, rect("van", 1, -12.5, length - 2, 6.5), chassis(length)];
}

// A train keeps its looks for as long as it keeps its name.
const seedOf = (name) => [...name].reduce((sum, letter) => sum + letter.codePointAt(0), 0);

// The vehicles from the locomotive on, each with its drawing and its length in the plan's units.
/** @param {Train} train @param {boolean} isGoods @param {number} unitsPerPixel */
function consist({ name, length }, isGoods, unitsPerPixel) {
  const behind = length - ENGINE * unitsPerPixel;
  const usualLength = (isGoods ? WAGON : COACH) * unitsPerPixel;
  const count = Math.round(behind / usualLength);
  if (count < 1) return [{ draw: locomotive, length }];
  const drawing = (index) => (isGoods ? WAGONS[(seedOf(name) + index) % WAGONS.length] : coach);
  const others = Array.from({ length: count }, (_, index) => ({ draw: drawing(index), length: behind / count }));
  return [{ draw: locomotive, length: length - behind }, ...others];
}

// The position that lies so far along a line. Past its end the last stretch goes on.
/** @param {Position[]} line @param {number} far */
function along(line, far) {
  const stretches = segmentsOf(line);
  for (const [from, to] of stretches.slice(0, -1)) {
    const length = distance(from, to);
    if (far <= length) return between(from, to, far / length);
    far -= length;
  }
  const [from, to] = stretches.at(-1);
  return between(from, to, far / distance(from, to));
}

// Draws a vehicle between two positions. One that runs to the left is mirrored, so that it stays on its wheels.
/**
 * @param {Projection} view
 * @param {number} size
 * @param {(length: number) => any[]} draw
 * @param {Position} front
 * @param {Position} back
 */
function vehicle(view, size, draw, front, back) {
  const [from, to] = view.segment([back, front]);
  const upright = to[0] < from[0] ? -1 : 1;
  const transform = `translate(${from}) rotate(${degrees(heading(from, to))}) scale(${size} ${size * upright})`;
  const length = Math.max(distance(from, to) / size, 8);
  return svg("g", { class: "vehicle", transform }, draw(length).flat());
}

/** @param {Projection} view @param {Train} spec */
export function train(view, spec) {
  const corners = spec.line.filter((position, index) => index === 0 || !same(position, spec.line[index - 1]));
  if (corners.length < 2) return group("train");
  const line = spec.pushed ? corners : corners.toReversed(); // This line begins at the locomotive.
  const livery = LIVERIES[seedOf(spec.name) % LIVERIES.length];
  const pixelsPerUnit = distance(view.xy([0, 0]), view.xy([1, 0]));
  const size = clamp((pixelsPerUnit * USUAL_ENGINE) / ENGINE, LEAST_SIZE, view.size);
  const vehicles = [];
  let far = 0;
  for (const { draw, length } of consist(spec, livery === "goods", size / pixelsPerUnit)) {
    vehicles.push(vehicle(view, size, draw, along(line, far), along(line, far + length)));
    far += length;
  }
  const [x, y] = view.xy(along(line, spec.length / 2));
  const name = text("train-name", x, y - 22 * size, spec.wrecked ? `✖ ${spec.name}` : spec.name);
  return group(`train ${spec.wrecked ? "wrecked" : livery}`, path("touch", view.through(corners)), vehicles, name);
}
