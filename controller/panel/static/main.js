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
import { hand, Post } from "./post.js";
import { showRoster } from "./roster.js";
import { SectionTaps } from "./sections.js";
import { Stage } from "./stage.js";
import { say, sayMeanwhile } from "./strip.js";
import { listCalls, telephoneDialog } from "./telephone.js";
import { timetableDialog } from "./timetable.js";
import { trainsDialog } from "./trains.js";
import { Viewport } from "./viewport.js";
import { language, learnNames, pick, switchLanguage, word } from "./words.js";

const [LIT_MS, STRIKE_MS, COACH_MS] = [6000, 700, 10_000];
const SHAKE = [0, -5, 5, -4, 3, 0].map((x) => ({ translate: `${x}px` }));

let station = null;
let real = null; // the state of the station
let drawn = null; // the state that the line and the post show, which in the game is that of the practice copy
let game = null;
let line = null;
let lower = null; // what is under the line: a post, the pins, or the foot of the big screen
let shownPost = null;
let inHand = null;
let unlight = 0;

// Lights these elements wherever they show, and the tabs of the posts that have them.
function light(ids, name) {
  const posts = station.controls.filter((control) => ids.includes(control.id)).map((control) => control.post);
  for (const node of all("[data-id], [data-post]")) {
    const elsewhere = posts.includes(node.dataset.post) && !node.hasAttribute("aria-current");
    node.classList.remove("blocker", "fits");
    if (ids.includes(node.dataset.id) || elsewhere) node.classList.add(name);
  }
  clearTimeout(unlight);
  if (ids.length) unlight = setTimeout(() => light([], name), LIT_MS);
}

// Makes a request, shows what came of it, and says whether it was accepted. A refusal shakes its origin.
async function attempt(request, text, done, origin) {
  const reply = isLive() ? await request().catch(() => null) : null;
  light(reply?.blockers ?? [], "blocker");
  if (reply?.ok && !coach.active) say(done);
  coach.after(text, reply);
  if (reply?.ok) return true;
  say(reply?.reasons?.map(pick).join(" ") ?? reply?.message ?? word("offline"), true);
  origin?.animate(SHAKE, { duration: 350, id: "shake" });
  return false;
}

const send = (route, body, done = "", origin = null) => attempt(() => post(route, body), body.command, done, origin);
const command = (text, origin) => send("/api/command", { command: text }, "", origin);
const practise = (text, origin) => attempt(() => game.ask({ command: text }), text, "", origin);

async function looked(sections) {
  for (const section of sections) await command(`clear ${section}`);
}

const openTrains = () => openDialog(trainsDialog(station, real, command));
const openTelephone = () => openDialog(telephoneDialog(station, real, shownPost, command));
const openInstructor = () => openDialog(instructorDialog(station, real, command));
const openMore = () => openDialog(moreDialog(go, real?.mode === "emulator" && openInstructor));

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

function tab([name, title]) {
  const onclick = (event) => {
    event.preventDefault();
    go(postQuery(name));
  };
  const current = name === shownPost ? "page" : undefined;
  return html("a", { href: postQuery(name), onclick, "data-post": name, "aria-current": current }, pick(title));
}

function tools() {
  const tool = (name, onclick) => html("button", { class: "tool", onclick }, word(name));
  const telephone = station.posts.length > 1 ? [tool("telephone", openTelephone)] : [];
  return game ? [] : [tool("trains", openTrains), ...telephone, tool("more", openMore)];
}

function beginTask(name) {
  coach.dismiss();
  history.replaceState(null, "", postQuery(name));
  build();
}

function enterOrLeaveGame(isWanted) {
  if (isWanted === (game !== null)) return;
  coach.dismiss();
  game?.stop();
  game = isWanted ? new Game({ show: draw, begin: beginTask }) : null;
  game?.reset();
  drawn = isWanted ? null : real;
  byId("floor").inert = false;
}

function lowerPart(view, name) {
  if (view === "pins") return new Pins(send, say);
  if (view === "line") return new Stage(station);
  return new Post(station, name, game ? practise : command);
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

function build() {
  const query = new URLSearchParams(location.search);
  const view = ["line", "pins", "game"].find((name) => name === query.get("view")) ?? "post";
  const [name] = station.posts.find(([each]) => each === query.get("post")) ?? station.posts[0] ?? [];
  const onSection = (section) => real && sectionTaps.tap(station, real, section);
  document.body.dataset.view = view;
  enterOrLeaveGame(view === "game");
  sectionTaps.cancel();
  shownPost = view === "post" || game ? name : null;
  inHand = null;
  line = new Line(station, view === "post" ? { onTrain: openTrains, onLooked: looked, onSection } : {});
  lower = lowerPart(view, name);
  labelPage();
  viewport.show(line, view === "line");
  byId("post").replaceChildren(...lower.nodes);
  byId("tabs").replaceChildren(...station.posts.map(tab), ...tools());
  say("");
  coach.attach(station);
  if (real) header.update(real);
  if (drawn) draw(drawn);
  else showHand([]); // It takes width from the post, which is about to be measured.
  shareHeight(viewport, lower);
}

function showHand(keys) {
  if (`${keys}` === inHand) return;
  inHand = `${keys}`;
  byId("hand").replaceChildren(...hand(station, keys, (id) => light([id], "fits")));
}

function usualWords({ caption, piloted }) {
  if (game) return word("practice");
  if (caption) return `${word("autopilot")}: ${pick(caption)}`;
  if (!shownPost) return "";
  return word(piloted.includes(shownPost) ? "takeOver" : "welcome");
}

function draw(state) {
  drawn = state;
  showHand(Object.keys(state.elements).filter((id) => state.elements[id] === "hand"));
  showValues(byId("floor"), state);
  for (const part of [line, lower, viewport, coach]) part.update(state);
  if (!coach.active) sayMeanwhile(usualWords(state));
}

function onState(state) {
  real = state;
  header.update(state);
  listCalls(state);
  showRoster(state);
  showFailures(state);
  if (!game) draw(state);
}

function onStation(latest) {
  if (JSON.stringify(latest) === JSON.stringify(station)) return;
  enterOrLeaveGame(false);
  [station, real, drawn] = [latest, null, null];
  learnNames(station.spoken);
  build();
}

// The emergency stop is tried even when the connection looks dead.
async function halt() {
  const reply = await post("/api/command", { command: "halt" }).catch(() => ({ message: word("offline") }));
  if (!reply.ok) say(reply.message, true);
}

function ringBells() {
  if (isLive() && document.querySelector(':is(.bell, .wekker)[data-value="on"]')) strike();
}

byId("halt").addEventListener("click", halt);
byId("clock").addEventListener("click", () => openDialog(timetableDialog(station, real.timetable)));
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
