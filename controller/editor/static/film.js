// Plays the steps to a fault that the proof has found, on the panel's own diagram.

import { Line } from "../../panel/static/line.js";
import { say } from "../../panel/static/strip.js";
import { capital, pick } from "../../panel/static/words.js";

/** @import { Film } from "./types.js" */

const FRAME_MS = 1800;
const CLOSING_FRAMES = 2; // The last picture stays for this many more, with the fault in words.

// Plays the film over and over in the holder, and gives the function that stops it.
/** @param {Film} film @param {string} fault @param {HTMLElement} holder */
export function play({ station, frames }, fault, holder) {
  const line = new Line(station, {});
  holder.replaceChildren(line.node);
  line.draw([holder.clientWidth, holder.clientHeight], 1, 1);
  let index = 0;
  function showNext() {
    const { caption, elements, routed } = frames[Math.min(index, frames.length - 1)];
    line.update({ elements, routed, trains: [], doubtful: [], doubts: [] });
    if (index < frames.length) say(`${index + 1}/${frames.length}. ${pick(caption)}`);
    else say(`${capital(fault)}.`, true);
    index = (index + 1) % (frames.length + CLOSING_FRAMES);
  }
  showNext();
  const timer = setInterval(showNext, FRAME_MS);
  return () => clearInterval(timer);
}
