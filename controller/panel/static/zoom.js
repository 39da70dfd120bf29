// The three buttons that zoom a drawing, on the panel and in the editor.

import { html } from "./dom.js";
import { word } from "./words.js";

/** @param {{ zoomOut: () => void, zoomIn: () => void, reset: () => void }} actions */
export function zoomButtons({ zoomOut, zoomIn, reset }) {
  const button = (face, name, onclick) =>
    html("button", { class: "plain", "aria-label": word(name), title: word(name), onclick }, face);
  return [
    button("−", "zoomOut", zoomOut),
    button("+", "zoomIn", zoomIn),
    button(html("span", { class: "corners" }), "zoomReset", reset),
  ];
}
