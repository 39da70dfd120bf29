// The coach: points to the next handle and says why, and thinks again when something else is done.

import { closeDialog, openDialog } from "./dialog.js";
import { all, byId, setText } from "./dom.js";
import { say } from "./strip.js";
import { tasksDialog } from "./tasks.js";
import { pick, word } from "./words.js";

/** @import { Position } from "./geometry.js" */
/** @import { CoachReply, Hint, Reply, State, Station, Task } from "./types.js" */

/** @typedef {{ task?: string, command?: string }} Goal A task, or a command that was refused. The game's is empty. */

/**
 * @typedef {object} Page What the coach needs of the page.
 * @property {(goal: Goal) => Promise<CoachReply>} ask Asks for the hints to a goal.
 * @property {() => boolean} hasOwnGoal The game has a goal of its own.
 * @property {(route: Position[] | null) => void} mark Marks a route on the line.
 * @property {(post: string) => void} visit Goes to a post.
 */

const ASK_AGAIN_MS = 2000;
const PATIENCE_MS = 240_000; // how long the coach waits for the autopilot to make way

// The words of a hint's command, as in "set key.A hand". A hint to wait has none.
/** @param {Hint | undefined} hint */
function commandOf(hint) {
  const [verb, id, value] = hint?.command?.split(" ") ?? [];
  return { verb, id, value };
}

// Leads a person to one goal at a time, by the hints that the server gives.
export class Coach {
  #page;
  /** @type {Station | null} */
  #station = null;
  /** @type {Goal | null} */
  #goal = null;
  /** @type {Position[] | null} */
  #route = null;
  /** @type {Hint[]} */
  #hints = [];
  /** @type {string | null} */
  #refusedCommand = null;
  #askedAt = 0;
  #steppedAt = 0;

  /** @param {Page} page */
  constructor(page) {
    this.#page = page;
    byId("coach").addEventListener("click", () => {
      if (this.active) this.#end("");
      else if (page.hasOwnGoal()) this.#begin({});
      else if (this.#refusedCommand) this.#begin({ command: this.#refusedCommand });
      else this.#offerTasks();
    });
  }

  get active() {
    return this.#goal !== null;
  }

  // Shows the present hint on a page that has just been built.
  /** @param {Station} station */
  attach(station) {
    this.#station = station;
    this.#showHint();
  }

  dismiss() {
    this.#goal = null;
    this.#route = null;
    this.#refusedCommand = null;
    this.#hints = [];
  }

  // Goes on to the next hint if this command was the hinted one, and otherwise thinks again.
  // An idle coach remembers a refused command, and offers to show the way to it.
  /** @param {string | undefined} command @param {Reply | null} reply */
  afterCommand(command, reply) {
    this.#refusedCommand = reply?.blockers && !this.active ? command : null;
    if (this.active && reply?.ok) {
      if (command === this.#hints[0]?.command) this.#follow(this.#hints.slice(1));
      else this.#ask();
    }
    this.#labelButton();
  }

  // Asks again when a timer, or an operator at another post, may have taken the next step.
  /** @param {State} state */
  update({ elements }) {
    const [hint] = this.#hints;
    const { verb, id, value } = commandOf(hint);
    if (value === "hand") this.#markNextControl(); // Which lock has the key is known only once the state is drawn.
    const isWaiting = this.active && hint && !verb;
    const isDone = verb === "set" && elements[id] === value;
    if ((isWaiting || isDone) && Date.now() - this.#askedAt > ASK_AGAIN_MS) this.#ask();
  }

  #offerTasks() {
    /** @param {Task} task */
    const choose = ({ name, line }) => {
      closeDialog();
      this.#route = line;
      this.#begin({ task: name });
    };
    openDialog(tasksDialog(this.#station, choose));
  }

  /** @param {Goal} goal */
  #begin(goal) {
    this.#goal = goal;
    this.#refusedCommand = null;
    this.#steppedAt = Date.now();
    this.#ask();
  }

  async #ask() {
    const askedAt = Date.now();
    this.#askedAt = askedAt;
    /** @type {CoachReply} */
    const reply = await this.#page.ask(this.#goal).catch(() => ({ ok: false, message: word("offline") }));
    if (askedAt !== this.#askedAt || !this.active) return;
    if (reply.hints) {
      this.#follow(reply.hints);
    } else if (reply.wait && askedAt - this.#steppedAt < PATIENCE_MS) {
      this.#hints = [{ words: word("trainFirst") }];
      this.#showHint();
    } else {
      this.#end(reply.message ?? word("noWay"));
    }
  }

  // Takes these as the steps that are left, and leads to the first.
  /** @param {Hint[]} hints */
  #follow(hints) {
    this.#hints = hints;
    this.#askedAt = Date.now();
    this.#steppedAt = this.#askedAt;
    if (!hints.length) return this.#end(word("achieved"));
    if (hints[0].post) this.#page.visit(hints[0].post);
    this.#showHint();
  }

  #end(words) {
    this.dismiss();
    this.#showHint();
    say(words);
  }

  #showHint() {
    this.#page.mark(this.#route);
    this.#markNextControl();
    document.querySelector("#post .next")?.scrollIntoView({ block: "nearest", inline: "nearest" });
    if (this.#hints[0]) say(pick(this.#hints[0].words));
    this.#labelButton();
  }

  #markNextControl() {
    const { id, value } = commandOf(this.#hints[0]);
    // A key has several locks. It is taken from the one that it is in, and put into the one that the hint names.
    /** @param {HTMLElement} lock */
    const isRightLock = (lock) =>
      value === "hand" ? !lock.classList.contains("absent") : lock.dataset.place === value;
    for (const node of all("#post .control")) {
      const isNext = node.dataset.id === id && (!node.dataset.place || isRightLock(node));
      node.classList.toggle("next", isNext);
      if (!isNext) continue;
      node.closest("details")?.setAttribute("open", "");
      all(`[data-turning="${value}"]`)[0]?.click(); // This sets a relay desk's switch for the hinted turn.
    }
  }

  #labelButton() {
    const whenIdle = this.#refusedCommand ? "showMe" : "coach";
    setText(byId("coach"), word(this.active ? "stopCoach" : whenIdle));
  }
}
