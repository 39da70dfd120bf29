// From the drawing to the bench: allotting the pins, the sheet, the firmware and the guided test.

import { openDialog } from "../../panel/static/dialog.js";
import { button, html } from "../../panel/static/dom.js";
import { post } from "../../panel/static/link.js";
import { pick } from "../../panel/static/words.js";
import { choice, panelOpener, textField, tick } from "./controls.js";
import { phrase } from "./words.js";

/** @import { Reply } from "../../panel/static/types.js" */
/** @import { Board, SendEdit } from "./types.js" */

/** @typedef {{ boards: Board[] | null, ports: string[], mistakes: string[] }} WiringFacts */

const FLASH_MS = 120_000;

// A kit is what the builder owns. Its fields are those of Kit in allotting/kit.py.
const CHOICES = {
  board: ["uno", "nano", "mega", "pi", "z21", "dccex"],
  more: ["chips", "boards"],
  points: ["servo", "coils", "relay"],
  semaphores: ["servo", "leds", "none"],
  detectors: ["current", "optical"],
};
const USUAL = { board: "mega", more: "chips", points: "servo", semaphores: "servo", detectors: "current" };
const TICKS = { stop_sections: true, point_contacts: false, frogs: false };
// The questions that each kind of board needs.
const ON_PINS = ["points", "semaphores", "detectors", "stop_sections", "point_contacts", "frogs"];
const ON_AN_ARDUINO = ["more", ...ON_PINS, "port"];
const QUESTIONS = { pi: ON_PINS, z21: ["host", "detectors"], dccex: ["host", "port", "detectors"] };

// Asks what the builder owns, and has the pins allotted for that.
/** @param {WiringFacts} facts @param {SendEdit} edit */
function openKitDialog({ ports, boards }, edit) {
  const remembered = JSON.parse(localStorage.getItem("kit") ?? "{}");
  const kit = { ...USUAL, ...TICKS, port: "", host: "", ...remembered };
  const questions = html("div");
  const trouble = html("p", { class: "trouble", role: "alert" });
  let afresh = false;

  function question(name) {
    const take = (value) => {
      kit[name] = value;
      if (name === "board") showQuestions();
    };
    const words = phrase(`kit ${name}`);
    if (name in CHOICES) return choice(words, CHOICES[name], kit[name], take);
    if (name in TICKS) return tick(words, kit[name], take);
    if (name !== "port") return textField(words, kit[name], take);
    const placeholder = kit.board === "dccex" ? "" : phrase("anyPort");
    return textField(words, kit.port, take, { list: "ports", placeholder });
  }

  function showQuestions() {
    questions.replaceChildren(...(QUESTIONS[kit.board] ?? ON_AN_ARDUINO).map(question));
  }

  async function allot() {
    localStorage.setItem("kit", JSON.stringify(kit));
    const reply = await edit("allot", { kit, afresh });
    if (reply?.ok) openDialog([html("h2", {}, phrase("wiring")), ...reply.changes.map((each) => html("p", {}, each))]);
    else trouble.textContent = pick(reply?.message) ?? "";
  }

  showQuestions();
  const portOptions = ports.map((value) => html("option", { value }));
  openDialog([
    html("h2", {}, phrase("own")),
    question("board"),
    questions,
    html("datalist", { id: "ports" }, portOptions),
    boards && tick(phrase("afresh"), false, (value) => (afresh = value)),
    trouble,
    button(phrase("allot"), allot, "chief"),
  ]);
}

/** @param {string} board @param {string[]} ports */
function openFlashDialog(board, ports) {
  const title = () => html("h2", {}, phrase("flash", board));
  async function flash(port) {
    openDialog([title(), html("p", { role: "status" }, phrase("flashing"))]);
    /** @type {Reply} */
    const reply = await post("/editor/flash", { board, port }, FLASH_MS).catch(() => ({ message: phrase("offline") }));
    openDialog([title(), html("p", { class: reply.ok ? "" : "trouble", role: "status" }, reply.message)]);
  }
  const choices = ports.map((port) => button(port, () => flash(port), "choice"));
  openDialog([title(), html("p", {}, phrase(ports.length ? "whichPort" : "noPorts")), ...choices]);
}

// The side panel's part about the wiring. The later steps show once the wiring fits the drawing.
/** @param {WiringFacts} facts @param {SendEdit} edit */
export function wiringSteps(facts, edit) {
  const { boards, ports, mistakes } = facts;
  const isReady = boards && !mistakes.length;
  const wire = button(phrase(boards ? "rewire" : "wire"), () => openKitDialog(facts, edit), isReady ? "" : "chief");
  const behind = mistakes.length > 0 && html("p", { class: "trouble" }, phrase("behind", mistakes[0]));
  if (!isReady) return [html("h2", {}, phrase("wiring")), behind, wire];
  /** @param {Board} board */
  const flash = ({ name }) => button(phrase("flash", name), () => openFlashDialog(name, ports));
  return [
    html("h2", {}, phrase("wiring")),
    html("p", {}, boards.map(({ name, kind }) => (name === kind ? name : `${name} (${kind})`)).join(", ")),
    html("a", { class: "plain", href: "/editor/sheet", target: "_blank" }, phrase("sheet")),
    ...boards.filter((board) => board.isArduino).map(flash),
    panelOpener(phrase("test"), "/editor/test"),
    wire,
  ];
}
