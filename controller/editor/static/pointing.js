// Turns the mouse, a pen and fingers on the paper into the gestures of the chosen tool.

import { between, distance } from "../../panel/static/geometry.js";

/** @import { Position } from "../../panel/static/geometry.js" */
/** @import { Paper } from "./paper.js" */
/** @import { Chosen, Gesture, Press } from "./tools.js" */
/** @import { SendEdit } from "./types.js" */

const SLACK = 6; // A pointer that moves fewer pixels than this is tapping.

/** @param {PointerEvent} event @returns {Position} */
const pixelOf = ({ clientX, clientY }) => [clientX, clientY];

/**
 * Follows the pointers on the paper. Two fingers, or a drag that the gesture has no use for, move the paper.
 * @param {HTMLElement} frame
 * @param {Paper} paper
 * @param {object} page
 * @param {(press: Omit<Press, "finder">) => Gesture | null} page.begin Gives the gesture for a press.
 * @param {(chosen: Chosen | null) => void} page.choose Takes what a tap has chosen.
 * @param {SendEdit} page.finish Takes the edit in which a gesture ends.
 */
export function listenForPointing(frame, paper, { begin, choose, finish }) {
  /** @type {Map<number, Position>} */
  const down = new Map(); // the last pixel of each pointer that is pressed
  /** @type {{ gesture: Gesture, start: Position, held: Position, hasMoved: boolean } | null} */
  let drag = null; // A drag starts at a pixel of the screen, and holds a position of the plan.
  const pressAt = (event) => ({ pointer: paper.positionAt(event), reach: paper.reach, element: event.target });
  const show = (shapes = []) => paper.overlay.replaceChildren(...shapes);

  frame.addEventListener("pointerdown", (event) => {
    if (event.isPrimary) down.clear();
    const gesture = begin(pressAt(event));
    if (!gesture) return;
    down.set(event.pointerId, pixelOf(event));
    frame.setPointerCapture(event.pointerId);
    const isTool = down.size === 1 && event.button === 0;
    drag = { gesture: isTool ? gesture : {}, start: pixelOf(event), held: paper.positionAt(event), hasMoved: !isTool };
    show(drag.gesture.hover);
  });

  function pinch(event, other) {
    const before = down.get(event.pointerId);
    const now = pixelOf(event);
    const middle = (pixel) => {
      const [clientX, clientY] = between(pixel, other);
      return paper.positionAt({ clientX, clientY });
    };
    const held = middle(before);
    paper.zoomBy(distance(now, other) / Math.max(distance(before, other), 1), held);
    paper.pull(held, middle(now));
  }

  frame.addEventListener("pointermove", (event) => {
    if (!drag || !down.has(event.pointerId)) return show(begin(pressAt(event))?.hover);
    const [, other] = [...down].find(([id]) => id !== event.pointerId) ?? [];
    drag.hasMoved ||= distance(drag.start, pixelOf(event)) > SLACK;
    if (other) pinch(event, other);
    else if (drag.hasMoved && drag.gesture.show) show(drag.gesture.show(paper.positionAt(event)));
    else if (drag.hasMoved) paper.pull(drag.held, paper.positionAt(event));
    down.set(event.pointerId, pixelOf(event));
  });

  frame.addEventListener("pointerup", (event) => {
    if (!drag) return;
    const { gesture, hasMoved } = drag;
    drag = null;
    show();
    if (!hasMoved && gesture.chosen !== undefined) choose(gesture.chosen);
    const edit = hasMoved ? gesture.end?.(paper.positionAt(event)) : gesture.tap;
    if (edit) finish(...edit);
  });

  frame.addEventListener("pointercancel", () => {
    drag = null;
    show();
  });
  frame.addEventListener("pointerleave", () => {
    if (!drag) show();
  });
}
