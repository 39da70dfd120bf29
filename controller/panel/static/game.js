// The visitor's game: three tasks on a practice copy of the station, with a time and a count of refusals.

import { button, byId, html, setText } from "./dom.js";
import { post } from "./link.js";
import { say } from "./strip.js";
import { pick, word } from "./words.js";

/** @import { RoundReply, ScoreReply, State } from "./types.js" */

/** @typedef {{ seconds: number, refusals: number }} Score */
/** @typedef {"welcome" | "playing" | "won" | "over"} Phase One task is "won", and after the last the game is "over". */

const LOOK_MS = 200;
const ANSWER_MS = 10_000;
const CHEER_MS = 6000; // how long a won task stays in view
const SCORE_MS = 20_000; // how long the final score stays in view
const ABANDONED_MS = 90_000; // how long a player may do nothing before the game starts afresh
const NO_SCORE = { seconds: 0, refusals: 0 };

/** @param {Score} score */
function scoreText({ seconds, refusals }) {
  const clock = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  return `${word("time")} ${clock} · ${word("refusals")} ${refusals}`;
}

// One visitor's game. It asks the server for the state of its round several times a second, and hands that to the page
// in place of the real one.
export class Game {
  #page;
  /** @type {Phase} */
  #phase = "welcome";
  /** @type {RoundReply | null} */
  #round = null;
  #level = 0;
  #earlierScore = NO_SCORE;
  #timer = 0;
  #attempt = 0; // This counts the fresh starts, so that a late answer to an earlier one is dropped.
  #task = html("p", { class: "task", role: "status" });
  #score = html("p", { class: "score" });
  #button = button("", () => (this.#isPlayed ? this.reset() : this.#start()));
  #touchedAt = 0;

  // `page.begin` goes to the post where a task begins.
  /** @param {{ show: (state: State) => void, begin: (post: string) => void }} page */
  constructor(page) {
    this.#page = page;
    byId("game").replaceChildren(this.#task, this.#score, this.#button);
  }

  get #isPlayed() {
    return this.#phase === "playing" || this.#phase === "won";
  }

  // Sends a command or a question for the coach, in this round.
  /** @param {object} body */
  ask(body) {
    this.#touchedAt = Date.now();
    return post("/panel/game", { round: this.#round?.round ?? "", ...body }, ANSWER_MS);
  }

  // Goes back to the welcome, with the station at rest for the next child.
  reset() {
    this.#earlierScore = NO_SCORE;
    return this.#open(0, "welcome");
  }

  stop() {
    clearTimeout(this.#timer);
    this.#attempt += 1;
  }

  // Shows the phase, in the page's language.
  label() {
    const heading = this.#round && `${word("task")} ${this.#level + 1}/${this.#round.levels}`;
    const words = {
      welcome: () => word(this.#round?.levels === 0 ? "noGame" : "gameWelcome"),
      playing: () => `${heading}: ${pick(this.#round.title)}`,
      won: () => `✓ ${word("achieved")} ${pick(this.#round.title)}`,
      over: () => word("gameOver"),
    };
    setText(this.#task, words[this.#phase]());
    setText(this.#button, word(this.#isPlayed ? "giveUp" : "start"));
    document.body.dataset.phase = this.#phase;
    byId("floor").inert = this.#phase !== "playing";
  }

  #start() {
    this.#earlierScore = NO_SCORE;
    return this.#open(0, "playing");
  }

  // Asks the server for a new round at this level.
  /** @param {number} level @param {Phase} phase */
  async #open(level, phase) {
    this.stop();
    const attempt = this.#attempt;
    /** @type {RoundReply} */
    const reply = await this.ask({ level }).catch(() => ({ message: word("offline") }));
    if (attempt !== this.#attempt) return;
    this.#round = reply.ok ? reply : null;
    this.#level = level;
    this.#phase = reply.round ? phase : "welcome";
    setText(this.#score, "");
    if (reply.round) this.#page.begin(reply.post);
    else if (!reply.ok) say(reply.message, true);
    this.label();
    if (reply.round) await this.#look(attempt);
  }

  // Shows the round's state, and goes on doing so while the game is played.
  async #look(attempt) {
    /** @type {ScoreReply | null} */
    const reply = await post("/panel/game", { round: this.#round.round }, ANSWER_MS).catch(() => null);
    if (attempt !== this.#attempt) return;
    if (reply?.state) this.#page.show(reply.state);
    if (this.#phase === "welcome") return;
    if (reply && !reply.ok) return this.reset();
    if (reply) this.#follow(reply);
    if (attempt === this.#attempt) this.#timer = setTimeout(() => this.#look(attempt), LOOK_MS);
  }

  // Shows the score, and moves on to the next phase when its time has come.
  /** @param {ScoreReply} reply */
  #follow({ seconds, refusals, isWon }) {
    const earlier = this.#earlierScore;
    const total = { seconds: earlier.seconds + seconds, refusals: earlier.refusals + refusals };
    setText(this.#score, scoreText(total));
    const idleMs = Date.now() - this.#touchedAt;
    const mostIdleMs = this.#phase === "over" ? SCORE_MS : ABANDONED_MS;
    if (this.#phase === "playing" && isWon) {
      this.#phase = "won";
      this.#touchedAt = Date.now();
    } else if (this.#phase === "won" && idleMs > CHEER_MS) {
      this.#nextLevel(total);
    } else if (idleMs > mostIdleMs) {
      this.reset();
    }
    this.label();
  }

  /** @param {Score} total */
  #nextLevel(total) {
    if (this.#level + 1 === this.#round.levels) {
      this.#phase = "over";
    } else {
      this.#earlierScore = total;
      this.#open(this.#level + 1, "playing");
    }
  }
}
