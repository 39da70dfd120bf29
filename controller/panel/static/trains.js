// The dialog for what no lever does: orders, and the trains of a roster or of the emulator.

import { closeDialog } from "./dialog.js";
import { button, html, row } from "./dom.js";
import { namingChoice, statusLine, throttle } from "./roster.js";
import { pick, spokenName, word } from "./words.js";

/** @import { Command, RosterTrain, State, Station } from "./types.js" */

/** @param {State} state */
export function trainNames({ elements }) {
  const ids = Object.keys(elements).filter((id) => id.startsWith("train."));
  return ids.map((id) => id.slice("train.".length));
}

// The lowest number that no train has.
/** @param {State} state */
export function freeNumber({ elements }) {
  let number = 1;
  while (`train.${number}` in elements) number += 1;
  return number;
}

const trainTitle = (name) => html("b", {}, `${word("train")} ${name}`);

// Makes the rows of the dialog, whose buttons give commands.
class Rows {
  #station;
  #command;

  /** @param {Station} station @param {Command} command */
  constructor(station, command) {
    this.#station = station;
    this.#command = command;
  }

  // A train of the roster must be told where it stands before it can be driven.
  /** @param {RosterTrain} train */
  ofRosterTrain(train) {
    const { name } = train;
    if (!train.at) {
      const place = namingChoice(this.#station, train);
      const nameIt = this.#button("nameIt", () => `name ${name} ${place.value}`);
      return [row(trainTitle(name), word("standsAt"), place, nameIt)];
    }
    const stop = this.#button("stopIt", () => `stop ${name}`);
    return [
      row(trainTitle(name), statusLine(train), word("throttle"), throttle(train, this.#command), stop),
      row(this.#drivingControls(name)),
    ];
  }

  // Each train of the emulator has a row, and a last row brings a new one from a neighbour.
  /** @param {State} state */
  ofEmulator(state) {
    const trains = trainNames(state).map((name) => row(trainTitle(name), this.#drivingControls(name)));
    const number = freeNumber(state);
    const arrivals = this.#station.neighbours.map(({ id, name }) =>
      button(`${word("bring")} ${pick(name)}`, async () => {
        closeDialog();
        const hasCome = await this.#command(`train ${number} from ${id}`);
        if (hasCome) this.#command(`drive ${number}`);
      }),
    );
    return [...trains, row(arrivals)];
  }

  /** @param {State} state */
  ofOrders(state) {
    const from = this.#sectionChoice("from");
    const to = this.#sectionChoice("to");
    const give = this.#button("order", () => `order ${from.value} to ${to.value}`);
    const withdraw = this.#button("withdraw", () => "set order none");
    const hold = "order.button" in state.elements && this.#holdButton();
    return row(word("from"), from, word("to"), to, give, withdraw, hold);
  }

  // In this row one says that a section has been seen to be clear.
  ofLooking() {
    const section = this.#sectionChoice("section");
    const vouch = this.#button("vouch", () => `clear ${section.value}`);
    return row(section, vouch);
  }

  #drivingControls(name) {
    const goal = this.#sectionChoice("section");
    return [
      this.#button("drive", () => `drive ${name}`),
      this.#button("driveTo", () => `drive ${name} to ${goal.value}`),
      this.#button("shuntTo", () => `shunt ${name} to ${goal.value}`),
      goal,
      this.#button("turn", () => `turn ${name}`),
      this.#button("remove", () => `remove ${name}`),
    ];
  }

  #holdButton() {
    const press = () => this.#command("set order.button down");
    const letGo = () => this.#command("set order.button up");
    const attributes = { class: "plain", onpointerdown: press, onpointerup: letGo, onpointerleave: letGo };
    return html("button", attributes, word("hold"));
  }

  #sectionChoice(wordName) {
    const options = Object.keys(this.#station.sections).map((id) => html("option", { value: id }, spokenName(id)));
    return html("select", { "aria-label": word(wordName) }, options);
  }

  // The command is put together at the tap, from what has been chosen by then.
  /** @param {string} wordName @param {() => string} makeCommand */
  #button(wordName, makeCommand) {
    return button(word(wordName), () => {
      closeDialog();
      this.#command(makeCommand());
    });
  }
}

/** @param {Station} station @param {State} state @param {Command} command */
export function trainsDialog(station, state, command) {
  const rows = new Rows(station, command);
  return [
    html("h2", {}, word("trains")),
    html("p", {}, word("tapSections")),
    ...state.roster.flatMap((train) => rows.ofRosterTrain(train)),
    ...(state.mode === "hardware" ? [] : rows.ofEmulator(state)),
    rows.ofOrders(state),
    state.mode !== "emulator" && rows.ofLooking(),
  ];
}
