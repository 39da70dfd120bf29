// Shares the height of the screen between the line and the post.

import { all, byId } from "./dom.js";
import { Post } from "./post.js";

/** @import { Viewport } from "./viewport.js" */

const LEAST_GAIN = 24; // A plainer arrangement must win this many pixels.
const LEAST_LINE_HEIGHT = 170;

// Arranges what is under the line, and gives the height that it then takes. post.css says what each arrangement does.
/** @param {object} lower @param {string} arrangement */
function arrange(lower, arrangement, mostDeskHeight = Infinity) {
  const post = byId("post");
  post.dataset.arrangement = arrangement;
  if (lower instanceof Post) lower.layOut(arrangement, mostDeskHeight);
  const holders = [post, ...all(".shelf, .tableau", post)];
  const overflows = holders.some((node) => node.scrollWidth > node.clientWidth + 1);
  if (overflows && arrangement !== "roomy") return Infinity;
  const shelves = all(":scope > *", post).map((shelf) => shelf.offsetHeight + 6);
  if (arrangement === "beside") return 4 + Math.max(...shelves);
  return 4 + shelves.reduce((sum, height) => sum + height, 0);
}

// The height that the line and the post have between them.
function sharedHeight() {
  const others = byId("strip").offsetHeight + byId("tabs").offsetHeight + byId("game").offsetHeight;
  return byId("line").parentElement.clientHeight - others;
}

// Tries ever plainer arrangements of a post that stands roomy, until the line has the height to be read with ease.
/** @param {Post} post @param {number} roomyHeight @param {{ least: number, easy: number }} line */
function pack(post, roomyHeight, line) {
  const room = sharedHeight();
  const [desk] = all("#post .board");
  let best = { arrangement: "roomy", height: roomyHeight };
  for (const arrangement of desk ? ["tight", "beside"] : ["tight"]) {
    if (best.height + line.easy <= room + LEAST_GAIN) break;
    const height = arrange(post, arrangement);
    if (height + LEAST_GAIN < best.height) best = { arrangement, height };
  }
  if (byId("post").dataset.arrangement !== best.arrangement) arrange(post, best.arrangement);
  // A relay desk gives up height rather than leave a part of the line out of view.
  const excess = best.height + Math.max(line.least, LEAST_LINE_HEIGHT) - room;
  if (desk && excess > 0) arrange(post, best.arrangement, desk.offsetHeight - excess);
}

// Gives what is under the line the height that it needs, and the line the rest.
/** @param {Viewport} viewport @param {object} lower */
export function shareHeight(viewport, lower) {
  const lineHeights = viewport.heights;
  byId("line").style.setProperty("--wish", `${lineHeights.easy}px`);
  const roomyHeight = arrange(lower, "roomy");
  const pageScrolls = getComputedStyle(byId("floor")).flexDirection !== "row";
  if (lower instanceof Post && !pageScrolls) pack(lower, roomyHeight, lineHeights);
  viewport.fit();
}
