// The coach: points to the next handle and says why, and thinks again when something else is done.

import { byId, html, setText } from "./dom.js";
import { post } from "./link.js";
import { pick, word } from "./words.js";

const WAIT_MS = 2000;
const PATIENCE_MS = 240_000;

export class Coach {
  #page;
  #station = null;
  #goal = null;
  #hints = [];
  #refused = null;
  #asked = 0;
  #stepped = 0;

  constructor(page) {
    this.#page = page;
    byId("coach").addEventListener("click", () => {
      if (this.active) this.#end("");
      else if (this.#refused) this.#begin({ command: this.#refused });
      else this.#offerTasks();
    });
  }

  get active() {
    return this.#goal !== null;
  }

  attach(station) {
    this.#station = station;
    this.#point();
  }

  after(command, reply) {
    this.#refused = reply?.blockers && !this.active ? command : null;
    if (this.active && reply?.ok) {
      if (command === this.#hints[0]?.command) this.#advance();
      else this.#ask();
    }
    this.#label();
  }

  // A timer, or an operator at another post, may have taken the next step.
  update({ elements }) {
    const [verb, id, value] = this.#hints[0]?.command?.split(" ") ?? [];
    const elsewhere = this.active && this.#hints[0] && !verb && Date.now() - this.#asked > WAIT_MS;
    if (value === "hand") this.#mark();
    if (elsewhere || (verb === "set" && elements[id] === value && Date.now() - this.#asked > WAIT_MS)) this.#ask();
  }

  #offerTasks() {
    const choose = (task) => {
      this.#page.closeDialog();
      this.#begin({ task });
    };
    const tasks = this.#station.tasks.map(([task, title]) => html("button", { class: "plain", onclick: () => choose(task) }, pick(title)));
    this.#page.openDialog([html("h2", {}, word("choose")), html("p", { class: "row" }, tasks)]);
  }

  #begin(goal) {
    [this.#goal, this.#refused, this.#stepped] = [goal, null, Date.now()];
    this.#ask();
  }

  async #ask() {
    const asked = (this.#asked = Date.now());
    const reply = await post("/panel/coach", this.#goal, 10_000).catch(() => ({ message: word("offline") }));
    if (asked !== this.#asked || !this.active) return;
    if (reply.hints) {
      this.#hints = [null, ...reply.hints];
      this.#advance();
    } else if (reply.wait && asked - this.#stepped < PATIENCE_MS) {
      this.#hints = [{ words: word("trainFirst") }];
      this.#point();
    } else this.#end(reply.message ?? word("noWay"));
  }

  #advance() {
    this.#hints.shift();
    this.#asked = this.#stepped = Date.now();
    if (!this.#hints.length) return this.#end(word("achieved"));
    if (this.#hints[0].post) this.#page.visit(this.#hints[0].post);
    this.#point();
  }

  #end(words) {
    [this.#goal, this.#hints] = [null, []];
    this.#point();
    this.#page.say(words);
  }

  #point() {
    this.#mark();
    document.querySelector("#post .next")?.scrollIntoView({ block: "nearest", inline: "nearest" });
    if (this.#hints[0]) this.#page.say(pick(this.#hints[0].words));
    this.#label();
  }

  #mark() {
    const [, id, value] = this.#hints[0]?.command?.split(" ") ?? [];
    for (const node of document.querySelectorAll("#post .control")) {
      const { place } = node.dataset;
      const lock = !place || (value === "hand" ? !node.classList.contains("absent") : place === value);
      const isNext = node.dataset.id === id && lock;
      node.classList.toggle("next", isNext);
      if (isNext) node.closest("details")?.setAttribute("open", "");
      if (isNext) document.querySelector(`[data-turning="${value}"]`)?.click();
    }
  }

  #label() {
    setText(byId("coach"), word(this.active ? "stopCoach" : this.#refused ? "showMe" : "coach"));
  }
}
