// The strip under the line, where the page speaks.

import { byId, setText } from "./dom.js";

// What was said to the operator stays this long, before the page goes back to its usual words.
const HOLD_MS = 8000;
let saidAt = 0;

function write(words, isRefusal) {
  setText(byId("message"), words);
  byId("message").title = words;
  byId("strip").classList.toggle("refused", isRefusal);
}

// Shows a message. A refusal shows in red.
/** @param {string} words */
export function say(words, isRefusal = false) {
  saidAt = words ? Date.now() : 0;
  write(words, isRefusal);
}

// Shows the page's usual words, unless a message is still being held.
/** @param {string} words */
export function sayMeanwhile(words) {
  if (Date.now() - saidAt > HOLD_MS) write(words, false);
}
