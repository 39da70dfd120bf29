// Draws the station as its file has it, right or wrong, with the panel's own symbols.

import { at, circle, group, path, rect, svg, text } from "../../panel/static/dom.js";
import { between, bounds, byRoom, degrees, distance, heading, segmentsOf } from "../../panel/static/geometry.js";
import { heightOf, mast } from "../../panel/static/signals.js";
import { through, UNIT, xy } from "./paper.js";

/** @import { Segment } from "../../panel/static/geometry.js" */
/** @import { Crossing, Drawing, Remark, Section, Thing } from "./types.js" */

const MAST_SIZE = 0.8;

// Stands a shape at the start of a piece of track, with its x axis along it.
/** @param {Segment} track @param {SVGElement} shape */
const turned = ([from, toward], shape) =>
  svg("g", { transform: `translate(${xy(from)}) rotate(${degrees(heading(from, toward))})` }, shape);
const joint = (track) => turned(track, path("joint", "M0 -7V7"));
const buffer = (track) => turned(track, path("buffer", "M6 -8H0V8H6"));

/** @param {Section} section */
function section({ name, lines, settings }) {
  const [roomiest] = byRoom(lines.flatMap(segmentsOf));
  const [x, y] = xy(between(...roomiest));
  const label = distance(...roomiest) > 5 && text("section-name", x, y + 19, name);
  const rails = lines.map((line) => path("rail", through(line)));
  return group(settings.hidden === "true" ? "unseen" : "", rails, label);
}

// A second signal at the same place and for the same trains stands a little further back.
/** @param {Thing} thing @param {Drawing} drawing */
function signal(thing, drawing) {
  const { name, at: position, settings } = thing;
  /** @param {Thing} other */
  const placeOf = (other) => `${other.table} ${other.at} ${other.settings.faces}`;
  const signalsBefore = drawing.things.filter((other) => placeOf(other) === placeOf(thing)).indexOf(thing);
  const [x, y] = xy(position);
  const way = settings.faces === "west" ? -1 : 1;
  const tall = heightOf(settings);
  const isBelow = settings.side === "below";
  const foot = [x - way * 34 * signalsBefore, isBelow ? y + 10 + tall * MAST_SIZE : y - 10];
  const body = [rect("touchable", -16, -tall, 44, tall), mast([{ id: name, kind: settings.kind, of: [] }])];
  return [
    path("facing", `M${x - way * 24} ${y + (isBelow ? 4 : -12)}l${way * 9} 4l${-way * 9} 4z`),
    svg("g", { transform: `translate(${foot}) scale(${MAST_SIZE})` }, body),
    text("signal-name ends", foot[0] - 7, foot[1] - 2, name),
  ];
}

// A neighbour's arrow points away from the middle of the drawing.
/** @param {Thing} thing @param {Drawing} drawing */
function neighbour({ at: position, settings }, drawing) {
  const { left, right } = bounds(drawing.sections.flatMap(({ lines }) => lines.flat()));
  const way = position[0] > (left + right) / 2 ? 1 : -1;
  const arrow = path("facing", `M${way * 6} -7l${way * 14} 7l${-way * 14} 7z`);
  const name = text(`place-name ${way > 0 ? "ends" : "starts"}`, way * 20, -16, settings.name ?? "");
  return at(...xy(position), circle("touchable", way * 10, 0, 16), arrow, name);
}

/** @param {Thing} thing */
function bridge({ spans, settings }) {
  const track = bounds(spans.flat().map(xy));
  const left = track.left + 6;
  const top = track.top - 30;
  const width = Math.max(track.right - 6 - left, 12);
  const height = track.bottom + 42 - top;
  return [
    rect("water", left, top, width, height, 4),
    text("water-name", left + width / 2, top + height - 6, settings.water),
  ];
}

/** @param {Thing} thing */
function road({ at: [x, y], name, rows }) {
  const top = Math.min(y, ...rows) * UNIT - 30;
  const bottom = Math.max(y, ...rows) * UNIT + 30;
  return [rect("road-surface", x * UNIT - 9, top, 18, bottom - top), text("road-name", x * UNIT, top - 5, name)];
}

// The drawing for a thing, by its table in the station file.
/** @type {Record<string, (thing: Thing, drawing: Drawing) => SVGElement | SVGElement[]>} */
const SYMBOLS = {
  bridges: bridge,
  crossings: road,
  barriers: road,
  neighbours: neighbour,
  signals: signal,
  points: ({ at: position, name }) => at(...xy(position), circle("pivot", 0, 0, 4.5), text("point-name", 0, -10, name)),
  derailers: ({ at: position, name }) =>
    at(...xy(position), path("derailer-block", "M-7 0H7L0 -11Z"), text("point-name", 0, -15, name)),
};
const UNDER_THE_TRACK = ["bridges", "crossings", "barriers"];

/** @param {Thing} thing @param {Drawing} drawing */
function symbol(thing, drawing) {
  return svg("g", { "data-table": thing.table, "data-name": thing.name }, SYMBOLS[thing.table](thing, drawing));
}

// Draws faintly the joints and things that the offer has and the drawing has not.
/** @param {Drawing} drawing @param {Drawing} offer */
function offered(drawing, offer) {
  const joints = new Set(drawing.joints.map(([position]) => `${position}`));
  const things = new Set(drawing.things.map(({ table, name }) => `${table} ${name}`));
  const newJoints = offer.joints.filter(([position]) => !joints.has(`${position}`));
  const newThings = offer.things.filter(({ table, name }) => !things.has(`${table} ${name}`));
  const symbols = newThings.flatMap((thing) => SYMBOLS[thing.table](thing, offer));
  return group("offered", newJoints.map(joint), symbols);
}

/** @param {Crossing} crossing */
function crossing({ at: position, kind }) {
  if (kind === "diamond") return at(...xy(position), path("diamond", "M-8 0L0 -6L8 0L0 6Z"));
  if (["over", "under"].includes(kind)) return at(...xy(position), path("parapet", "M-14 4A14 14 0 0 1 14 4"));
  const secondSlip = kind === "double" ? "M-24 3Q0 13 24 3" : "";
  return at(...xy(position), path("parapet", `M-24 -3Q0 -13 24 -3${secondSlip}`));
}

// Gives all of the drawing, from the bottom layer to the top.
/** @param {Drawing} drawing @param {Drawing | null} offer */
export function draw(drawing, offer) {
  const under = drawing.things.filter(({ table }) => UNDER_THE_TRACK.includes(table));
  const over = drawing.things.filter(({ table }) => !UNDER_THE_TRACK.includes(table));
  return [
    ...under.map((thing) => symbol(thing, drawing)),
    ...drawing.sections.map(section),
    ...drawing.joints.map(joint),
    ...drawing.buffers.map(buffer),
    ...drawing.crossings.map(crossing),
    offer && offered(drawing, offer),
    ...over.map((thing) => symbol(thing, drawing)),
  ];
}

// A numbered ring around each mistake, and a broken one around each note.
/** @param {Remark[]} remarks */
export function marks(remarks) {
  return remarks.flatMap(({ at: position, isMistake, words }, index) => {
    const shapes = [svg("title", {}, words), circle("", 0, 0, 20), text("", 22, -16, `${index + 1}`)];
    return position ? [group(isMistake ? "mistake" : "note", at(...xy(position), shapes))] : [];
  });
}
