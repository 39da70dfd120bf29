// Puts each label of the diagram in the first of its places that is clear of the track, the signals and other labels.

import { text } from "./dom.js";
import { around, cuts, overlap, within } from "./geometry.js";

/** @import { Box, Position } from "./geometry.js" */
/** @import { Projection } from "./projection.js" */

/**
 * A place for a label is [x, y] or [x, y, side].
 * The label is level with y, and lies left of x (side -1), right of it (1) or centred on it (0).
 * @typedef {number[]} Place
 */

// The first kinds get the first choice.
const ORDER = ["signal-name", "point-name", "place-name", "water-name", "road-name", "section-name"];
const SOLID = `.mast-group :is(.mast, .arm, .lantern-case, .stop-board), .signal-lamp, .call-lamp, .facing,
  .derailer-block, .buffer, .boom-pole, .road-lamp, .road-surface, .truss, .pier, .parapet, .cut`;
const COMPASS = Array.from({ length: 16 }, (_, index) => {
  const angle = (index * Math.PI) / 8;
  return { dx: Math.cos(angle), dy: Math.sin(angle) };
});

/** @type {WeakMap<Element, Place[]>} */
const wishedPlaces = new WeakMap();

// Makes a label, which placeLabels will move to one of these places.
/** @param {string} kind @param {string} words @param {Place[]} places */
export function label(kind, words, places) {
  const node = text(kind, 0, 0, words);
  wishedPlaces.set(node, places);
  return node;
}

// Gives places all round a position, from near to far. At each distance, those in the `best` direction come first.
/** @param {Position} middle @param {Position} best @returns {Place[]} */
export function ring([x, y], best, distances = [13, 17, 22, 28]) {
  const liking = ({ dx, dy }) => dx * best[0] + dy * best[1];
  const directions = COMPASS.toSorted((a, b) => liking(b) - liking(a));
  const place = ({ dx, dy }, far) => {
    const isBeside = Math.abs(dx) > 0.6;
    return isBeside ? [x + dx * (far - 6), y + dy * far, Math.sign(dx)] : [x + dx * far, y + dy * far, 0];
  };
  return distances.flatMap((far) => directions.map((direction) => place(direction, far)));
}

// The boxes of these parts of the drawing, in the sheet's own pixels.
/** @param {SVGSVGElement} sheet @param {string} selector @returns {Box[]} */
function boxesOf(sheet, selector) {
  const toSheet = sheet.getScreenCTM().inverse();
  return [...sheet.querySelectorAll(selector)].map((node) => {
    const { left, right, top, bottom } = node.getBoundingClientRect();
    const from = new DOMPoint(left, top).matrixTransform(toSheet);
    const to = new DOMPoint(right, bottom).matrixTransform(toSheet);
    return { left: from.x, right: to.x, top: from.y, bottom: to.y };
  });
}

// Moves every label on the sheet to its place. A label that finds no room is left out, and comes back as one zooms in.
/** @param {SVGSVGElement} sheet @param {Projection} view */
export function placeLabels(sheet, { rails, width, height }) {
  const taken = boxesOf(sheet, SOLID);
  const waters = boxesOf(sheet, ".water");
  const paper = { left: 2, right: width - 2, top: 2, bottom: height - 2 };
  const isFree = (box) =>
    within(box, paper) && !taken.some((other) => overlap(box, other)) && !rails.some((rail) => cuts(rail, box));
  const labels = /** @type {SVGTextElement[]} */ (ORDER.flatMap((kind) => [...sheet.querySelectorAll(`.${kind}`)]));
  // All are measured before any is moved, so that the browser lays the sheet out once.
  const measured = labels.map((node) => ({ node, size: node.getBBox() }));
  for (const { node, size } of measured) {
    const middles = wishedPlaces.get(node).map(([x, y, side = 0]) => [x + (side * size.width) / 2, y]);
    const boxAt = (middle) => around(middle, size.width + 4, size.height);
    const isWet = (middle) => node.matches(".section-name") && waters.some((water) => overlap(boxAt(middle), water));
    const found = middles.find((middle) => isFree(boxAt(middle)) && !isWet(middle));
    if (!found) {
      node.classList.add("omitted");
      continue;
    }
    const [x, y] = found;
    taken.push(boxAt(found));
    node.setAttribute("x", `${x}`);
    node.setAttribute("y", `${y - size.y - size.height / 2}`);
  }
}
