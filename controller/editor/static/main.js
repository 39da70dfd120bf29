// Puts the editor together, and keeps it in step with the file.

import { closeDialog, openDialog } from "../../panel/static/dialog.js";
import { button, byId, circle, html, path, Redrawer, setText, svg } from "../../panel/static/dom.js";
import { same } from "../../panel/static/geometry.js";
import { get, post } from "../../panel/static/link.js";
import { say } from "../../panel/static/strip.js";
import { capital, language, pick, switchLanguage, word } from "../../panel/static/words.js";
import { panelOpener } from "./controls.js";
import { draw, marks } from "./drawing.js";
import { play } from "./film.js";
import { Finder } from "./finding.js";
import { inspector } from "./inspector.js";
import { Paper, through, xy } from "./paper.js";
import { listenForPointing } from "./pointing.js";
import { erasing, TOOLS } from "./tools.js";
import { wiringSteps } from "./wiring.js";
import { phrase } from "./words.js";

/** @import { Child } from "../../panel/static/dom.js" */
/** @import { Chosen } from "./tools.js" */
/** @import { EditorState, EditReply, Film, SendEdit, StationFile } from "./types.js" */

const LOOK_MS = 500;
const EDIT_MS = 60_000;
const paper = new Paper(byId("line"));
const redrawer = new Redrawer();

/** @type {EditorState | null} */
let state = null; // what the server last said, without the file
/** @type {StationFile} */
let shown = {}; // the file, as of its last change
/** @type {Finder | null} */
let finder = null;
let tool = "track";
/** @type {Chosen | null} */
let chosen = null;
/** @type {(() => void) | null} */
let stopFilm = null; // This is set while a film plays.
let askedToBegin = ""; // the language and the revision for which the first dialog was opened
/** @type {Promise<any>} */
let lastRequest = Promise.resolve();

// Makes a request after all earlier ones, so that each edit builds on the one before it.
// If the server does not answer, the page greys out and the result is undefined.
/** @type {<Result>(request: () => Promise<Result>) => Promise<Result | undefined>} */
function inTurn(request) {
  lastRequest = lastRequest.then(request).then(
    (result) => {
      document.body.classList.remove("stale");
      return result;
    },
    () => document.body.classList.add("stale"),
  );
  return lastRequest;
}

/** @type {SendEdit} */
function edit(name, parameters = {}) {
  return inTurn(async () => {
    /** @type {EditReply} */
    const reply = await post("/editor/edit", { edit: name, arguments: parameters, revision: state.revision }, EDIT_MS);
    if (!reply.ok) {
      say(pick(reply.message), true);
      // A control whose edit was refused goes back to what the file has.
      redrawer.forget();
      askedToBegin = "";
      render();
      return reply;
    }
    say(phrase(`${tool}Hint`));
    const chosenEntry = chosen?.thing ?? chosen?.section;
    if (name === "rename" && chosenEntry) chosenEntry.name = parameters.to; // so that it stays chosen
    takeState(reply);
    return reply;
  });
}

// Asks for the state, now and from then on. A page that has lost the server asks for the whole file again.
async function keepLooking() {
  await inTurn(async () => {
    const known = document.body.classList.contains("stale") ? "" : state?.revision;
    /** @type {EditorState & { message?: string }} */
    const reply = await get(`/editor/state?known=${known}`);
    if (reply.message) return say(reply.message, true);
    takeState(reply);
    if (reply.shown?.changedElsewhere) say(phrase("changedElsewhere"));
  });
  setTimeout(keepLooking, LOOK_MS);
}

/** @param {EditorState} latest */
function takeState(latest) {
  state = { ...latest, shown: null };
  if (latest.shown) takeFile(latest.shown);
  render();
}

/** @param {StationFile} file */
function takeFile(file) {
  const isFirstSight = Boolean(file.drawing) && !shown.drawing;
  shown = file;
  finder = file.drawing ? new Finder(file.drawing) : null;
  chosen = finder && chosen && findAgain(chosen);
  if (isFirstSight) {
    closeDialog();
    paper.fit(finder.corners);
    tool = finder.corners.length ? "select" : "track";
  }
  if (stopFilm || isFirstSight) build();
}

// Finds what was chosen in the drawing as it is now, or gives null if it is gone.
/** @param {Chosen} before @returns {Chosen | null} */
function findAgain({ thing, section, ends, crossing }) {
  const found = {
    thing: thing && finder.thing(thing.table, thing.name),
    crossing: crossing && finder.crossing(crossing.at, 0.01),
    section: section && finder.section(section.name),
  };
  const isCorner = (end) => finder.corners.some((corner) => same(corner, end));
  if (found.section && ends.every(isCorner)) return { ...found, ends };
  return found.thing || found.crossing ? found : null;
}

// Draws a part of the page anew if the language or the facts behind it have changed.
/** @param {Element} node @param {unknown} facts @param {() => Child[]} make */
const renew = (node, facts, make) => redrawer.renew(node, [language, facts], make);

function highlight() {
  const position = chosen?.thing?.at ?? chosen?.joint ?? chosen?.crossing?.at;
  if (position) return circle("chosen", ...xy(position), 8);
  return chosen?.ends && path("chosen", through(chosen.ends));
}

async function showFault() {
  /** @type {Film | null} */
  const film = await get("/editor/film");
  if (!film || stopFilm) return;
  byId("zoom").replaceChildren();
  stopFilm = play(film, state.what, byId("line"));
  render();
}

// The side panel's part about the check and the proof.
function verdict() {
  if (shown.unreadable) return [html("p", { class: "trouble" }, phrase("unreadable")), html("p", {}, shown.unreadable)];
  if (!state.verdict) return [];
  const remarks = state.remarks.map(({ words }) => html("li", {}, capital(words)));
  const filmButton = stopFilm ? button(phrase("back"), build, "chief") : button(phrase("play"), showFault, "chief");
  return [
    html("h2", { role: "status" }, phrase(state.verdict)),
    shown.offer && button(phrase("offer"), () => edit("offer"), "chief"),
    state.what && html("p", {}, `${capital(state.what)}.`),
    state.verdict === "fault" && filmButton,
    state.verdict !== "mistakes" && panelOpener(phrase("run"), "/editor/run", shown.offer ? "" : "chief"),
    html("ol", {}, remarks),
  ];
}

function askHowToBegin() {
  const option = (title, about, shipped) =>
    button([html("b", {}, title), about], () => edit("start", { shipped }), "choice");
  const copies = Object.entries(shown.shipped).map(([name, about]) => option(phrase("copy", name), about, name));
  openDialog([html("h2", {}, phrase("start")), option(phrase("empty"), phrase("emptyAbout"), ""), ...copies], false);
}

function renderHeader() {
  const name = `${shown.drawing?.settings.name ?? "seinhuis"}`;
  document.title = `${name} - seinhuis`;
  setText(byId("name"), name);
  setText(byId("saved"), phrase("savedIn", shown.file));
  byId("undo").toggleAttribute("disabled", !shown.canUndo);
  byId("redo").toggleAttribute("disabled", !shown.canRedo);
}

function renderSidePanel() {
  const { drawing, offer, boards } = shown;
  const settings = [chosen, chosen?.crossing && shown.revision, drawing?.settings, drawing?.working];
  renew(byId("inspector"), settings, () => (drawing ? inspector(chosen, drawing, finder, edit) : []));
  byId("verdict").dataset.verdict = state.verdict ?? "";
  renew(byId("verdict"), [state.verdict, state.remarks, Boolean(offer), Boolean(stopFilm), shown.unreadable], verdict);
  const canWire = Boolean(state.verdict) && state.verdict !== "mistakes";
  const facts = { boards, ports: state.ports, mistakes: state.wiringMistakes };
  renew(byId("wiring"), [canWire, facts], () => (canWire ? wiringSteps(facts, edit) : []));
}

// Shows all that depends on the state and on what is chosen.
function render() {
  renderHeader();
  document.body.dataset.revision = `${state.revision}`;
  const occasion = `${language} ${state.revision}`;
  if (shown.shipped && askedToBegin !== occasion) askHowToBegin();
  askedToBegin = occasion;
  renew(paper.drawing, shown.revision, () => (shown.drawing ? draw(shown.drawing, shown.offer) : []));
  renew(paper.marks, [state.remarks, chosen], () => [highlight(), ...marks(state.remarks)]);
  renderSidePanel();
}

function toolButton(name) {
  const onclick = () => {
    tool = name;
    build();
  };
  const picture = svg("svg", { viewBox: "0 0 44 28", "aria-hidden": "true" }, path("", TOOLS[name].icon));
  return html("button", { onclick, "aria-pressed": name === tool }, picture, phrase(name));
}

// Puts up all that depends on the language and the tool, and ends any film.
function build() {
  stopFilm?.();
  stopFilm = null;
  document.documentElement.lang = language;
  document.body.dataset.tool = tool;
  for (const id of ["undo", "redo", "offline"]) setText(byId(id), phrase(id));
  setText(byId("language"), word("language"));
  byId("tools").replaceChildren(...Object.keys(TOOLS).map(toolButton));
  paper.mount(byId("zoom"), () => finder?.corners ?? []);
  say(phrase(`${tool}Hint`));
  if (state) render();
}

function onKey(event) {
  if (event.target.matches("input, select") || !state) return;
  const key = event.key.toLowerCase();
  if (key === "escape" && !shown.shipped) closeDialog();
  const isShortcut = event.ctrlKey || event.metaKey;
  if (isShortcut && key === "z") edit(event.shiftKey ? "redo" : "undo");
  if (isShortcut && key === "y") edit("redo");
  const erasure = chosen && erasing(chosen);
  if (erasure && ["delete", "backspace"].includes(key)) edit(...erasure);
}

listenForPointing(byId("line"), paper, {
  begin: (press) => (finder && !stopFilm ? TOOLS[tool].begin({ ...press, finder }) : null),
  choose(found) {
    chosen = found;
    render();
  },
  finish: edit,
});
for (const id of ["undo", "redo"]) byId(id).addEventListener("click", () => edit(id));
byId("language").addEventListener("click", () => {
  switchLanguage();
  build();
});
addEventListener("keydown", onKey);
build();
keepLooking();
