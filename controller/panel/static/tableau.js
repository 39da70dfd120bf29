// The desk of a relay panel: the buttons stand in its track diagram.

import { group, html, path, showing, svg } from "./dom.js";
import { Pieces } from "./pieces.js";
import { word } from "./words.js";

const [HEIGHT, EDGE, INSET] = [196, 34, 3];

export class Tableau {
  #pieces = new Pieces();
  #turning = "in";

  constructor(station, controls, mount) {
    const nodes = Object.values(station.sections).flatMap((pieces) => pieces.flatMap((piece) => piece.ends));
    const share = (axis) => {
      const [low, high] = [Math.min, Math.max].map((pick) => pick(...nodes.map((node) => node[axis])));
      return (node) => (high > low ? (node[axis] - low) / (high - low) : 0.5);
    };
    const [across, down] = [share(0), share(1)];
    const place = (node) => [INSET + across(node) * (100 - 2 * INSET), EDGE + down(node) * (HEIGHT - 2 * EDGE)];

    const line = ({ ends }) => `M${ends.map(place).join("L")}`;
    const tracks = Object.values(station.sections).flat().map((piece) => path("track", line(piece)));
    const lamps = Object.entries(station.sections).map(([id, pieces]) => showing(id, group("", pieces.map((piece) => this.#pieces.add(id, piece, path("track-lamp", line(piece)))))));
    const buttons = controls.map((control) => {
      const node = mount(control, control.kind === "entrance" ? (...tapped) => this.#entrance(...tapped) : undefined);
      const [x, y] = place(control.details.at);
      Object.assign(node.style, { left: `${x}%`, top: `${y}px` });
      node.style.setProperty("--way", control.details.way === "east" ? 1 : -1);
      return node;
    });
    const ways = ["in", "down", "up"].map((way) => {
      const onclick = () => {
        this.#turning = way;
        for (const each of ways) each.setAttribute("aria-pressed", each === button);
      };
      const button = html("button", { class: "plain", "aria-pressed": way === "in", "data-turning": way, onclick }, word(way));
      return button;
    });
    const diagram = svg("svg", { viewBox: `0 0 100 ${HEIGHT}`, preserveAspectRatio: "none", "aria-hidden": "true" }, tracks, lamps);
    const turning = html("fieldset", { class: "turning", "aria-label": word("turning") }, ways);
    this.node = html("section", { class: "furniture tableau" }, html("div", { class: "board" }, diagram, buttons), turning);
  }

  update(state) {
    this.#pieces.update(state);
  }

  #entrance({ id, details }, value) {
    const only = details.positions.length === 1 && details.positions[0];
    return `set ${id} ${value === "normal" ? only || this.#turning : "normal"}`;
  }
}
