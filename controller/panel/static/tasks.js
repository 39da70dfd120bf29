// The coach's tasks to choose from, with the routes by the signal where they start, each on a small diagram.

import { circle, html, path, row, svg } from "./dom.js";
import { Plan } from "./plan.js";
import { capital, pick, word } from "./words.js";

/** @import { Position } from "./geometry.js" */
/** @import { Station, Task } from "./types.js" */

// The sizes of a sketch, in pixels.
const WIDTH = 230;
const MOST_HEIGHT = 70;
const MARGIN = 6;
const PITCH = 8;

// Draws all the track small, with one route on it.
/** @param {Plan} plan @param {Position[]} line */
function sketch(plan, line) {
  const xScale = (WIDTH - 2 * MARGIN) / plan.span;
  const yScale = Math.min(PITCH / plan.pitch, MOST_HEIGHT / plan.depth);
  /** @param {Position} position */
  const xy = ([x, y]) => [MARGIN + (x - plan.box.left) * xScale, MARGIN + (y - plan.box.top) * yScale];
  const through = (positions) => `M${positions.map(xy).join("L")}`;
  const [x, y] = xy(line[0]);
  const size = { width: WIDTH, height: plan.depth * yScale + 2 * MARGIN };
  const parts = [path("all", plan.lines.map(through).join("")), path("way", through(line)), circle("start", x, y, 4)];
  return svg("svg", { class: "sketch", ...size, "aria-hidden": "true" }, parts);
}

/** @param {Station} station @param {(task: Task) => void} choose */
export function tasksDialog(station, choose) {
  const plan = new Plan(station);
  const groups = new Map();
  for (const task of station.tasks) {
    const heading = task.from ? `${capital(word("from"))} ${pick(task.from)}` : word("otherTasks");
    const face = [task.line && sketch(plan, task.line), pick(task.title)];
    const button = html("button", { class: "plain task", onclick: () => choose(task) }, face);
    groups.set(heading, [...(groups.get(heading) ?? []), button]);
  }
  const sections = [...groups].map(([heading, buttons]) => html("div", {}, html("h3", {}, heading), row(buttons)));
  return [html("h2", {}, word("choose")), html("div", { class: "tasks" }, sections)];
}
