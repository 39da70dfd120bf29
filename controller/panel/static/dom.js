// Builds HTML and SVG nodes. Text only ever goes in as text, never as markup.

/** @import { Values } from "./types.js" */

/** @typedef {Record<string, any>} Attributes One named `on...` is a listener, and an undefined one is left out. */
/** @typedef {Node | string | false | 0 | null | undefined} Child A falsy child is left out. */
/** @typedef {Child | Child[]} Children */

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter(Boolean));
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} [attributes] @param {Children[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} [attributes] @param {Children[]} children
 * @returns {SVGElementTagNameMap[Tag]}
 */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} id */
export const byId = (id) => document.getElementById(id);
/** @type {(selector: string, root?: ParentNode) => HTMLElement[]} */
export const all = (selector, root = document) => Array.from(root.querySelectorAll(selector));

// In these shorthands, `kind` is the class by which the style sheets know the node.
/** @type {(face: Children, onclick: () => unknown, kind?: string) => HTMLButtonElement} */
export const button = (face, onclick, kind = "") => html("button", { class: `plain ${kind}`.trim(), onclick }, face);
/** @type {(...children: Children[]) => HTMLElement} */
export const row = (...children) => html("p", { class: "row" }, ...children);
/** @type {(kind: string, ...children: Children[]) => SVGElement} */
export const group = (kind, ...children) => svg("g", { class: kind }, ...children);
/** @type {(kind: string, outline?: string) => SVGElement} */
export const path = (kind, outline) => svg("path", { class: kind, d: outline });
/** @type {(kind: string, x: number, y: number, radius: number) => SVGElement} */
export const circle = (kind, x, y, radius) => svg("circle", { class: kind, cx: x, cy: y, r: radius });
/** @type {(kind: string, x: number, y: number, width: number, height: number, rx?: number) => SVGElement} */
export const rect = (kind, x, y, width, height, rx = 0) => svg("rect", { class: kind, x, y, width, height, rx });
/** @type {(kind: string, x: number, y: number, words: string) => SVGTextElement} */
export const text = (kind, x, y, words) => svg("text", { class: kind, x, y }, words);
/** @type {(x: number, y: number, ...children: Children[]) => SVGElement} */
export const at = (x, y, ...children) => svg("g", { transform: `translate(${x} ${y})` }, ...children);

// Marks a node as showing an element. showValues keeps its data-value current, and the style sheets do the rest.
/** @type {<Shown extends HTMLElement | SVGElement>(id: string, node: Shown) => Shown} */
export function showing(id, node) {
  node.dataset.id = id;
  return node;
}

/** @param {ParentNode} root @param {{ elements: Values }} state */
export function showValues(root, { elements }) {
  for (const node of all("[data-id]", root)) {
    const value = elements[node.dataset.id];
    if (node.dataset.value !== value) node.dataset.value = value;
  }
}

/** @param {Node} node @param {string} words */
export function setText(node, words) {
  if (node.textContent !== words) node.textContent = words;
}

/** @param {Element} node @param {Child[]} children */
export function setChildren(node, children) {
  node.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
}

// Draws a part of a page anew only when the facts behind it have changed.
// A button then keeps the focus, and is not taken from under a finger.
export class Redrawer {
  /** @type {Map<Element, string>} */
  #drawnFacts = new Map();

  // Fills the node with what `make` gives if the facts are new, and says whether they were.
  /** @param {Element} node @param {unknown} facts @param {() => Child[]} make */
  renew(node, facts, make) {
    const latest = JSON.stringify(facts);
    if (this.#drawnFacts.get(node) === latest) return false;
    setChildren(node, make());
    this.#drawnFacts.set(node, latest);
    return true;
  }

  forget() {
    this.#drawnFacts.clear();
  }
}
