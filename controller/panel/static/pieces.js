// The pieces of track in a drawing, lit as far as a route runs over them.

import { group } from "./dom.js";

/** @import { LineState, Piece } from "./types.js" */
// Remembers each piece that was drawn, with how the points must lie for a route to light it.
export class Pieces {
  /** @type {{ node: SVGElement, section: string, needs: [point: string, lie: string][] }[]} */
  #drawn = [];

  // Groups the shapes of one piece, and gives that group.
  /** @param {string} section @param {Piece} piece @param {SVGElement[]} shapes */
  add(section, { needs }, ...shapes) {
    const node = group("piece", ...shapes);
    this.#drawn.push({ node, section, needs: Object.entries(needs) });
    return node;
  }

  /** @param {LineState} state */
  update({ routed, elements }) {
    for (const { node, section, needs } of this.#drawn) {
      const isRouted = routed.includes(section) && needs.every(([point, lie]) => elements[point] === lie);
      node.classList.toggle("routed", isRouted);
    }
  }
}
