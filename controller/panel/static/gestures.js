// Turns drags, pinches, the wheel and keys on the line's frame into zooming and panning.

import { between, clamp, distance } from "./geometry.js";

/** @import { Position } from "./geometry.js" */
/** @import { Viewport } from "./viewport.js" */
export const ZOOM_STEP = 1.5;
const KEY_STEP = 80;
// A finger that moves less than this is tapping something.
const SLACK = 6;
const LINE_PIXELS = 30; // for a wheel that counts in lines of text

/** @param {HTMLElement} frame @param {MouseEvent} event @returns {Position} */
function pixelOf(frame, { clientX, clientY }) {
  const { left, top } = frame.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** @param {HTMLElement} frame @param {Viewport} viewport */
function listenForPointers(frame, viewport) {
  /** @type {Map<number, Position>} */
  const down = new Map(); // the last pixel of each pointer that is pressed
  frame.addEventListener("pointerdown", (event) => {
    if (event.isPrimary) down.clear();
    if (event.button === 0) down.set(event.pointerId, pixelOf(frame, event));
  });
  frame.addEventListener("pointermove", (event) => {
    const before = down.get(event.pointerId);
    const now = pixelOf(frame, event);
    if (!before || (!frame.hasPointerCapture(event.pointerId) && distance(before, now) < SLACK)) return;
    // From here on the frame has the pointers, so that a drag does not end as a tap on a train or a question mark.
    for (const id of down.keys()) frame.setPointerCapture(id);
    const [, other] = [...down].find(([id]) => id !== event.pointerId) ?? [];
    // In a pinch, the drawing follows the middle between the two fingers.
    const from = between(before, other ?? before);
    const to = between(now, other ?? now);
    down.set(event.pointerId, now);
    if (other) viewport.zoomBy(distance(now, other) / Math.max(distance(before, other), 1), from);
    viewport.panBy(from[0] - to[0], from[1] - to[1]);
  });
  addEventListener("pointerup", (event) => down.delete(event.pointerId));
  addEventListener("pointercancel", (event) => down.delete(event.pointerId));
}

/** @param {HTMLElement} frame @param {Viewport} viewport @param {WheelEvent} event */
function onWheel(frame, viewport, event) {
  const [dx, dy] = [event.deltaX, event.deltaY].map((delta) => delta * (event.deltaMode ? LINE_PIXELS : 1));
  const sideways = Math.abs(dx) > Math.abs(dy);
  // A page that scrolls keeps its wheel. A pinch on a touchpad comes as the wheel with Ctrl.
  if (!sideways && !event.ctrlKey && document.documentElement.scrollHeight > innerHeight + 1) return;
  event.preventDefault();
  if (sideways) viewport.panBy(dx, 0);
  else viewport.zoomBy(ZOOM_STEP ** -clamp(dy / 120, -1, 1), pixelOf(frame, event));
}

/** @param {Viewport} viewport @param {KeyboardEvent} event */
function onKey(viewport, event) {
  const act = {
    "+": () => viewport.zoomBy(ZOOM_STEP),
    "=": () => viewport.zoomBy(ZOOM_STEP),
    "-": () => viewport.zoomBy(1 / ZOOM_STEP),
    0: () => viewport.reset(),
    ArrowLeft: () => viewport.panBy(-KEY_STEP, 0),
    ArrowRight: () => viewport.panBy(KEY_STEP, 0),
    ArrowUp: () => viewport.panBy(0, -KEY_STEP),
    ArrowDown: () => viewport.panBy(0, KEY_STEP),
  }[event.key];
  if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  act();
}

/** @param {HTMLElement} frame @param {Viewport} viewport */
export function listenForGestures(frame, viewport) {
  listenForPointers(frame, viewport);
  frame.addEventListener("wheel", (event) => onWheel(frame, viewport, event), { passive: false });
  frame.addEventListener("keydown", (event) => onKey(viewport, event));
}
