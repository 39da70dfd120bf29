// The guided test on the Pins page: one wire at a time, with a button to hold and a question to answer.

import { button, html, Redrawer, row, setText } from "./dom.js";
import { post } from "./link.js";
import { say } from "./strip.js";
import { capital, phrasebook, pick } from "./words.js";

/** @import { GuidedTest, Reply, Wire, WireResult } from "./types.js" */

/** @typedef {(body: object, done?: string) => Promise<boolean>} Send Acts on the pins, and says whether it could. */

const AGAIN_MS = 150; // The controller lets go by itself if it does not hear this often that the button is held.
const CURRENT_RESULT_TOP = 120; // pixels below the top of the list
const MARKS = { right: "\u2713", wrong: "\u2717", dead: "?", untested: "\u00b7" };
const phrase = phrasebook({
  title: ["Test each wire", "Elke draad testen"],
  intro: [
    "Take every train off the track, and switch the supplies and the booster on. Everything stays halted.",
    "Haal alle treinen van de baan, en zet de voedingen en de booster aan. Alles blijft stilgelegd.",
  ],
  begin: ["Begin", "Beginnen"],
  step: ["Wire {} of {}: {}", "Draad {} van {}: {}"],
  watch: [
    "Hold the button, and watch the layout. What happens?",
    "Houd de knop vast, en kijk naar de baan. Wat gebeurt er?",
  ],
  holdToWork: ["Hold to work {}", "Vasthouden om {} te bedienen"],
  holdToPower: ["Hold to power the track", "Vasthouden voor baanspanning"],
  rest: [
    "First the empty track is measured. Take everything off it, and hold the button for a second.",
    "Eerst wordt de lege baan gemeten. Haal alles eraf, en houd de knop een seconde vast.",
  ],
  look: [
    "Points may move next. Take every wagon off the track.",
    "Nu kunnen er wissels lopen. Haal elke wagen van de baan.",
  ],
  looked: ["I looked: the track is empty", "Gekeken: de baan is leeg"],
  what: ["What changed", "Wat er veranderde"],
  on: ["It is on while I hold", "Het is aan terwijl ik vasthoud"],
  off: ["It is off while I hold", "Het is uit terwijl ik vasthoud"],
  asTold: ["It goes to: {}", "Hij gaat naar: {}"],
  otherWay: ["It goes the other way", "Hij gaat de andere kant op"],
  moved: ["That is what moves", "Dat is wat beweegt"],
  nothing: ["Nothing happens", "Er gebeurt niets"],
  silent: ["No pin has answered yet.", "Er heeft nog geen pen gereageerd."],
  answered: ["{} has answered.", "{} heeft gereageerd."],
  take: ["That is this one", "Dat is deze"],
  skip: ["Skip", "Overslaan"],
  done: ["That was the last wire.", "Dat was de laatste draad."],
  correct: ["Correct the wiring file", "Bedradingsbestand verbeteren"],
  corrected: [
    "The file is corrected. The boards start afresh with it.",
    "Het bestand is verbeterd. De printplaten starten er opnieuw mee.",
  ],
  report: ["Save a report", "Verslag bewaren"],
  reported: ["The report is saved as {}", "Het verslag is bewaard als {}"],
});

// Whether an output is simply on or off, as against something that moves.
/** @param {Wire} wire */
const isOnOrOff = ({ kind }) => ["relay", "led"].includes(kind);

// A button that works only while it is held down, by a finger, the mouse or a key.
/** @param {string} words @param {Send} send */
function holdButton(words, send) {
  let press = null; // a token for this one press, so that the next does not revive it
  const hold = async () => {
    const thisPress = {};
    press = thisPress;
    while (press === thisPress && node.isConnected) {
      const isAccepted = await send({ act: "press" });
      if (!isAccepted) return;
      await new Promise((resolve) => setTimeout(resolve, AGAIN_MS));
    }
  };
  const letGo = () => {
    if (press) post("/panel/pins", { act: "let go" }).catch(() => null);
    press = null;
  };
  const onkeydown = (event) => {
    if ([" ", "Enter"].includes(event.key) && !event.repeat) hold();
  };
  const node = html("button", { class: "plain hold", onpointerdown: hold, onkeydown }, words);
  for (const name of ["pointerup", "pointerleave", "pointercancel", "keyup", "blur"]) {
    node.addEventListener(name, letGo);
  }
  node.addEventListener("contextmenu", (event) => event.preventDefault());
  return node;
}

async function saveReport() {
  /** @type {Reply} */
  const reply = await post("/panel/pins", { act: "report" });
  if (reply.ok) say(phrase("reported", reply.message));
  else say(reply.message, true);
}
// Leads a builder through the test of his wiring, one part at a time.
export class Guide {
  #send;
  #task = html("div");
  #actions = row();
  #results = html("ol");
  #redrawer = new Redrawer();
  // Each task sets this to a function that keeps its buttons and its status current.
  /** @type {(test: GuidedTest) => void} */
  #updateTask = () => {};

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
    this.node = html("div");
  }

  /** @param {GuidedTest | null} test */
  show(test) {
    if (!test) return this.node.replaceChildren();
    if (!this.#task.isConnected) {
      const left = html("div", {}, this.#task, this.#actions);
      this.node.replaceChildren(html("section", { class: "guide" }, left, this.#results));
    }
    const { position, step, needsRest, needsLook, results, canCorrect } = test;
    this.#redrawer.renew(this.#task, [position, step, needsRest, needsLook], () => this.#taskOf(test));
    this.#redrawer.renew(this.#actions, [position, canCorrect], () => this.#actionsOf(test));
    const items = () => results.map((result, index) => this.#result(result, index, index === position));
    const hasNewResults = this.#redrawer.renew(this.#results, [position, results], items);
    if (hasNewResults) this.#scrollToResult(position);
    this.#updateTask(test);
  }

  #scrollToResult(position) {
    const item = this.#results.children[position];
    if (!item) return;
    const top = item.getBoundingClientRect().top - this.#results.getBoundingClientRect().top;
    this.#results.scrollTop += top - CURRENT_RESULT_TOP;
  }

  #go(position) {
    return this.#send({ act: "go", position });
  }

  /** @param {WireResult} result @param {number} position @param {boolean} isCurrent */
  #result({ title, pin, outcome, words }, position, isCurrent) {
    const text = `${MARKS[outcome]} ${capital(pick(title))} (${pin}) ${pick(words)}`;
    const attributes = { class: outcome, "aria-current": isCurrent ? "step" : undefined };
    return html("li", attributes, html("button", { onclick: () => this.#go(position) }, text));
  }

  /** @param {GuidedTest} test */
  #actionsOf({ position, step, canCorrect }) {
    const correct = () => this.#send({ act: "correct" }, phrase("corrected"));
    return [
      step && button(phrase("skip"), () => this.#go(position + 1)),
      canCorrect && button(phrase("correct"), correct, "chief"),
      position >= 0 && button(phrase("report"), saveReport),
    ];
  }

  /** @param {GuidedTest} test */
  #taskOf(test) {
    const { position, step, results } = test;
    this.#updateTask = () => {};
    if (!step) {
      const title = html("h2", {}, phrase("title"));
      if (position >= 0) return [title, html("p", {}, phrase("done"))];
      return [title, html("p", {}, phrase("intro")), row(button(phrase("begin"), () => this.#go(0), "chief"))];
    }
    const heading = html("h2", {}, phrase("step", position + 1, results.length, pick(step.title)));
    if (test.needsLook) {
      const looked = button(phrase("looked"), () => this.#send({ act: "looked" }), "chief");
      return [heading, html("p", {}, phrase("look")), row(looked)];
    }
    if (test.needsRest) return [heading, html("p", {}, phrase("rest")), row(this.#powerButton())];
    if (step.kind === "input") return [heading, ...this.#inputTask(step)];
    return [heading, ...this.#outputTask(test)];
  }

  #powerButton() {
    return holdButton(phrase("holdToPower"), this.#send);
  }

  #nothingButton() {
    return button(phrase("nothing"), () => this.#send({ act: "nothing" }));
  }

  /** @param {Wire} step */
  #inputTask(step) {
    const status = html("span", { role: "status" });
    const take = button(phrase("take"), () => this.#send({ act: "take input" }), "chief");
    this.#updateTask = ({ seen }) => {
      setText(status, seen.length ? phrase("answered", seen.join(", ")) : phrase("silent"));
      take.disabled = seen.length !== 1;
    };
    return [html("p", {}, pick(step.task)), row(this.#powerButton(), status), row(take, this.#nothingButton())];
  }

  /** @param {GuidedTest} test */
  #outputTask({ step, choices }) {
    const options = choices.map(({ name, title }) => html("option", { value: name }, capital(pick(title))));
    const whatChanged = html("select", { "aria-label": phrase("what") }, options);
    const answers = html("fieldset", { class: "row" });
    const offerAnswers = () => {
      const changed = choices.find(({ name }) => name === whatChanged.value);
      answers.replaceChildren(...this.#answers(step, changed), this.#nothingButton());
    };
    whatChanged.value = step.name;
    whatChanged.addEventListener("change", offerAnswers);
    offerAnswers();
    this.#updateTask = ({ hasWorked }) => {
      answers.disabled = !hasWorked;
    };
    const hold = holdButton(phrase("holdToWork", step.pin), this.#send);
    return [html("p", {}, phrase("watch")), row(hold), row(`${phrase("what")}:`, whatChanged), answers];
  }

  // The buttons with which the builder says what the thing that changed did, while the wire under test was worked.
  /** @param {Wire} tested @param {Wire} changed */
  #answers(tested, changed) {
    const saw = (words, asTold) => button(words, () => this.#send({ act: "saw", name: changed.name, asTold }), "chief");
    if (changed.name === tested.name && tested.goal) {
      return [saw(phrase("asTold", pick(tested.goal)), true), saw(phrase("otherWay"), false)];
    }
    if (isOnOrOff(changed) && isOnOrOff(tested)) return [saw(phrase("on"), true), saw(phrase("off"), false)];
    return [saw(phrase("moved"), true)];
  }
}
