// Puts the page together, and keeps it in step with the controller.

import { muted, strike, switchSound } from "./bell.js";
import { Coach } from "./coach.js";
import { closeDialog, openDialog } from "./dialog.js";
import { all, byId, html, setText, showValues } from "./dom.js";
import { Game } from "./game.js";
import { Header } from "./header.js";
import { shareHeight } from "./height.js";
import { instructorDialog, showFailures } from "./instructor.js";
import { Line } from "./line.js";
import { connect, isLive, post } from "./link.js";
import { moreDialog } from "./more.js";
import { Pins } from "./pins.js";
import { keysInHand, Post } from "./post.js";
import { showRoster } from "./roster.js";
import { SectionTaps } from "./sections.js";
import { Stage } from "./stage.js";
import { say, sayMeanwhile } from "./strip.js";
import { listCalls, telephoneDialog } from "./telephone.js";
import { timetableDialog } from "./timetable.js";
import { trainsDialog } from "./trains.js";
import { Viewport } from "./viewport.js";
import { language, learnNames, pick, switchLanguage, word } from "./words.js";

/** @import { Command, Reply, State, Station, Words } from "./types.js" */

const LIT_MS = 6000;
const STRIKE_MS = 700;
const COACH_MS = 10_000;
const SHAKE = [0, -5, 5, -4, 3, 0].map((x) => ({ translate: `${x}px` }));

/** @type {Station | null} */
let station = null;
/** @type {State | null} */
let realState = null;
/** @type {State | null} */
let drawnState = null; // what the line and the post show, which in the game is the state of the practice copy
/** @type {Game | null} */
let game = null;
/** @type {Line | null} */
let line = null;
/** @type {Post | Pins | Stage | null} */
let lower = null; // what is under the line
/** @type {string | null} */
let shownPost = null;
/** @type {string | null} */
let shownKeys = null; // the ids of the keys that are drawn in the hand, joined
let lightTimer = 0;

// Lights these elements wherever they show, and the tabs of the other posts that have them.
// A "blocker" is in the way of a refused command. What "fits" is the lock of a key, or the start of an order.
/** @param {string[]} ids @param {"blocker" | "fits"} kind */
function light(ids, kind) {
  const posts = station.controls.filter((control) => ids.includes(control.id)).map((control) => control.post);
  for (const node of all("[data-id], [data-post]")) {
    const isOtherPost = posts.includes(node.dataset.post) && !node.hasAttribute("aria-current");
    node.classList.remove("blocker", "fits");
    if (ids.includes(node.dataset.id) || isOtherPost) node.classList.add(kind);
  }
  clearTimeout(lightTimer);
  if (ids.length) lightTimer = setTimeout(() => light([], kind), LIT_MS);
}

/**
 * Makes a request, shows what came of it, and says whether it was accepted.
 * @param {() => Promise<Reply>} request
 * @param {object} about
 * @param {string} [about.text] The command that the request gives.
 * @param {string} [about.done] What to say if it is accepted.
 * @param {Element} [about.origin] The control to shake if it is refused.
 */
async function attempt(request, { text, done = "", origin }) {
  /** @type {Reply | null} */
  const reply = isLive() ? await request().catch(() => null) : null;
  light(reply?.blockers ?? [], "blocker");
  if (reply?.ok && !coach.active) say(done);
  coach.afterCommand(text, reply);
  if (reply?.ok) return true;
  const reasons = reply?.reasons?.map(pick).join(" ");
  say(reasons ?? reply?.message ?? word("offline"), true);
  origin?.animate(SHAKE, { duration: 350, id: "shake" });
  return false;
}

/** @type {Command} */
const command = (text, origin) => attempt(() => post("/api/command", { command: text }), { text, origin });
/** @type {Command} */
const practise = (text, origin) => attempt(() => game.ask({ command: text }), { text, origin });
const actOnPins = (body, done) => attempt(() => post("/panel/pins", body), { done });

// Reports that somebody has seen these doubtful sections to be empty.
/** @param {string[]} sections */
async function looked(sections) {
  for (const section of sections) await command(`clear ${section}`);
}

const openTrains = () => openDialog(trainsDialog(station, realState, command));
const openTelephone = () => openDialog(telephoneDialog(station, realState, shownPost, command));
const openInstructor = () => openDialog(instructorDialog(station, realState, command));
const openMore = () => openDialog(moreDialog(go, realState?.mode === "emulator" ? openInstructor : null));

// Goes to another view or post, without loading the page again.
function go(query) {
  closeDialog();
  history.pushState(null, "", query);
  build();
}

const postQuery = (name) => `?${game ? "view=game&" : ""}post=${encodeURIComponent(name)}`;

const viewport = new Viewport(byId("line"), byId("zoom"));
const header = new Header({ command, looked });
const sectionTaps = new SectionTaps({ command, light });
const coach = new Coach({
  ask: (goal) => (game ? game.ask({ hints: true }) : post("/panel/coach", goal, COACH_MS)),
  hasOwnGoal: () => game !== null,
  mark: (route) => line.mark(route),
  visit: (name) => name !== shownPost && go(postQuery(name)),
});

/** @param {[name: string, title: Words]} post */
function tab([name, title]) {
  const onclick = (event) => {
    event.preventDefault();
    go(postQuery(name));
  };
  const current = name === shownPost ? "page" : undefined;
  return html("a", { href: postQuery(name), onclick, "data-post": name, "aria-current": current }, pick(title));
}

function tools() {
  if (game) return [];
  const tool = (name, onclick) => html("button", { class: "tool", onclick }, word(name));
  const telephone = station.posts.length > 1 ? [tool("telephone", openTelephone)] : [];
  return [tool("trains", openTrains), ...telephone, tool("more", openMore)];
}

function beginTask(postName) {
  coach.dismiss();
  history.replaceState(null, "", postQuery(postName));
  build();
}

function enterOrLeaveGame(isWanted) {
  if (isWanted === (game !== null)) return;
  coach.dismiss();
  game?.stop();
  game = isWanted ? new Game({ show: draw, begin: beginTask }) : null;
  game?.reset();
  drawnState = isWanted ? null : realState;
  byId("floor").inert = false;
}

function lowerPart(view, postName) {
  if (view === "pins") return new Pins(actOnPins);
  if (view === "line") return new Stage(station);
  return new Post(station, postName, game ? practise : command);
}

function labelPage() {
  document.documentElement.lang = language;
  document.title = `${pick(station.name)} - seinhuis`;
  setText(byId("name"), pick(station.name));
  setText(byId("language"), word("language"));
  setText(byId("sound"), word(muted ? "unmute" : "mute"));
  setText(byId("offline"), word("offline"));
  game?.label();
}

// Builds the whole page for the view and the post that its address asks for.
function build() {
  const query = new URLSearchParams(location.search);
  const view = ["line", "pins", "game"].find((name) => name === query.get("view")) ?? "post";
  const [postName] = station.posts.find(([name]) => name === query.get("post")) ?? station.posts[0] ?? [];
  const onSection = (section) => realState && sectionTaps.tap(station, realState, section);
  document.body.dataset.view = view;
  enterOrLeaveGame(view === "game");
  sectionTaps.cancel();
  shownPost = view === "post" || game ? postName : null;
  shownKeys = null;
  line = new Line(station, view === "post" ? { onTrain: openTrains, onLooked: looked, onSection } : {});
  lower = lowerPart(view, postName);
  labelPage();
  viewport.show(line, view === "line");
  byId("post").replaceChildren(...lower.nodes);
  byId("tabs").replaceChildren(...station.posts.map(tab), ...tools());
  say("");
  coach.attach(station);
  if (realState) header.update(realState);
  if (drawnState) draw(drawnState);
  else showHand([]); // The hand takes width from the post, which is about to be measured.
  shareHeight(viewport, lower);
}

function showHand(keys) {
  if (`${keys}` === shownKeys) return;
  shownKeys = `${keys}`;
  byId("hand").replaceChildren(...keysInHand(station, keys, (id) => light([id], "fits")));
}

// What the strip says while it has no message.
/** @param {State} state */
function usualWords({ caption, piloted }) {
  if (game) return word("practice");
  if (caption) return `${word("autopilot")}: ${pick(caption)}`;
  if (!shownPost) return "";
  return word(piloted.includes(shownPost) ? "takeOver" : "welcome");
}

/** @param {State} state */
function draw(state) {
  drawnState = state;
  showHand(Object.keys(state.elements).filter((id) => state.elements[id] === "hand"));
  showValues(byId("floor"), state);
  for (const part of [line, lower, viewport, coach]) part.update(state);
  if (!coach.active) sayMeanwhile(usualWords(state));
}

/** @param {State} state */
function onState(state) {
  realState = state;
  header.update(state);
  listCalls(state);
  showRoster(state);
  showFailures(state);
  if (!game) draw(state);
}

/** @param {Station} latest */
function onStation(latest) {
  if (JSON.stringify(latest) === JSON.stringify(station)) return;
  enterOrLeaveGame(false);
  station = latest;
  realState = null;
  drawnState = null;
  learnNames(station.spoken);
  build();
}

// The emergency stop is tried even when the connection looks dead.
async function halt() {
  /** @type {Reply} */
  const reply = await post("/api/command", { command: "halt" }).catch(() => ({ message: word("offline") }));
  if (!reply.ok) say(reply.message, true);
}

function ringBells() {
  if (isLive() && document.querySelector(':is(.bell, .wekker)[data-value="on"]')) strike();
}

byId("halt").addEventListener("click", halt);
byId("clock").addEventListener("click", () => openDialog(timetableDialog(station, realState.timetable)));
byId("language").addEventListener("click", () => {
  switchLanguage();
  build();
});
byId("sound").addEventListener("click", () => {
  switchSound();
  build();
});
addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  closeDialog();
  sectionTaps.cancel();
});
addEventListener("popstate", build);
addEventListener("resize", () => station && shareHeight(viewport, lower));
setInterval(ringBells, STRIKE_MS);

connect({ onStation, onState, onLiveness: (live) => document.body.classList.toggle("stale", !live) });
