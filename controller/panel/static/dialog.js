// The page's one dialog.

import { button, byId, row, setChildren } from "./dom.js";
import { word } from "./words.js";

/** @import { Child } from "./dom.js" */
const dialog = /** @type {HTMLDialogElement} */ (byId("dialog"));

export const closeDialog = () => dialog.close();

// The dialog is not modal, because that would put the emergency stop out of reach.
/** @param {Child[]} nodes */
export function openDialog(nodes, canClose = true) {
  setChildren(dialog, [...nodes, canClose && row(button(word("close"), closeDialog))]);
  const heading = dialog.querySelector("h2");
  dialog.setAttribute("aria-label", heading?.textContent ?? word("more"));
  if (!dialog.open) dialog.show();
}
