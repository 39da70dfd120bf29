// The settings of what is chosen on the drawing, or else of the station.

import { button, html } from "../../panel/static/dom.js";
import { same } from "../../panel/static/geometry.js";
import { choice, textField, tick } from "./controls.js";
import { erasing } from "./tools.js";
import { phrase } from "./words.js";

/** @import { Finder } from "./finding.js" */
/** @import { Chosen } from "./tools.js" */
/** @import { Crossing, Drawing, Entry, SendEdit } from "./types.js" */

/** @typedef {{ crossing?: Crossing, legs?: number }} Site The crossing that a point is on, and how many legs it has. */

// The options of a setting, by its table and its name. A setting that is in neither CHOICES nor TEXTS is a tick box.
const CHOICES = {
  "signals kind": ["home", "light", "shunt", "board", "distant"],
  "signals faces": ["east", "west"],
  "signals side": ["above", "below"],
  "points normal": ["straight", "branch"],
  "points curve": ["above", "below"],
  "points motors": ["1", "2"],
  "crossings kind": ["aki", "ahob"],
};
const TEXTS = ["name", "water"];
const RENAMABLE = ["track", "signals", "points", "derailers"];

// Whether an entry has a use for a setting. Some settings belong to one kind of signal or point only.
/** @param {string} setting @param {Entry} entry @param {Site} site */
function applies(setting, { settings }, { crossing, legs }) {
  if (setting === "of") return settings.kind === "distant" && !Array.isArray(settings.of);
  if (setting === "calling_on") return ["home", "light"].includes(settings.kind);
  if (setting === "curve") return crossing?.kind === "single";
  if (setting === "motors") return Boolean(crossing);
  return setting !== "normal" || legs === 3;
}

// The control for an entry's name, if it can be renamed, and then one for each of its settings.
/** @param {Entry} entry @param {Site} site @param {Drawing} drawing @param {SendEdit} edit */
function controls(entry, site, drawing, edit) {
  const { table, name, settings } = entry;
  const homes = drawing.things.filter((each) => each.settings.kind === "home").map((each) => [each.name, each.name]);
  const control = (setting, value) => {
    const take = (wanted) => edit("change", { table, name, setting, value: `${wanted}` });
    const options = setting === "of" ? homes : CHOICES[`${table} ${setting}`];
    if (options) return choice(phrase(setting), options, value, take);
    if (TEXTS.includes(setting)) return textField(phrase(setting), value ?? "", take);
    return tick(phrase(setting), /^(true|yes|on)$/i.test(value), take);
  };
  const rename =
    RENAMABLE.includes(table) && textField(phrase("name"), name, (to) => edit("rename", { table, name, to }));
  const shown = Object.entries(settings).filter(([setting]) => applies(setting, entry, site));
  return [rename, ...shown.map(([setting, value]) => control(setting, value))];
}

/** @param {Drawing} drawing @param {SendEdit} edit */
function stationSettings(drawing, edit) {
  const whole = { table: "station", name: "", settings: drawing.settings };
  const take = (working) => edit("work with", { working });
  const working =
    drawing.working !== "written" && choice(phrase("working"), ["levers", "panel"], drawing.working, take);
  const [, name, ...others] = controls(whole, {}, drawing, edit);
  return [html("h2", {}, phrase("title station")), name, working, ...others];
}

/** @param {Crossing} crossing @param {SendEdit} edit */
function crossingKind({ at, sections, kind }, edit) {
  const kinds = ["diamond", "double", "single"];
  if (sections[0] !== sections[1]) kinds.push("over", "under");
  const options = kinds.map((each) => [each, phrase(each, ...sections)]);
  return choice(phrase("kind"), options, kind, (wanted) => edit("crossing", { at, kind: wanted }));
}

/** @param {Chosen | null} chosen @param {Drawing} drawing @param {Finder} finder @param {SendEdit} edit */
export function inspector(chosen, drawing, finder, edit) {
  if (!chosen) return stationSettings(drawing, edit);
  const { crossing, joint } = chosen;
  const slip = crossing && drawing.things.find(({ table, at }) => table === "points" && same(at, crossing.at));
  const thing = slip ?? chosen.thing;
  const entry = thing ?? chosen.section;
  const untitled = joint ? "title joint" : "title crossing";
  const title = entry ? phrase(`title ${entry.table}`, entry.name) : phrase(untitled);
  const site = { crossing, legs: thing && finder.joinedTo(thing.at).length };
  const settings = entry ? controls(entry, site, drawing, edit) : [];
  const canErase = !crossing && thing?.table !== "points";
  const erase = canErase && button(phrase("erase"), () => edit(...erasing(chosen)));
  return [html("h2", {}, title), crossing && crossingKind(crossing, edit), ...settings, erase];
}
