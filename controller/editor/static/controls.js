// The labelled controls of the side panel and of the dialogs.

import { html } from "../../panel/static/dom.js";
import { phrase } from "./words.js";

/** @import { Attributes } from "../../panel/static/dom.js" */
const labelled = (words, control) => html("label", { class: "setting" }, words, control);

// A drop-down list. An option is the name of one of our phrases, or a pair of a value and its text.
// The value that the file has is added to the options if it is none of them.
/**
 * @param {string} words
 * @param {(string | string[])[]} options
 * @param {string} value
 * @param {(value: string) => void} take
 */
export function choice(words, options, value, take) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, phrase(option)]));
  if (!pairs.some(([offered]) => offered === value)) pairs.unshift([value, `${value ?? ""}`]);
  const nodes = pairs.map(([offered, text]) => html("option", { value: offered }, text));
  const select = html("select", { onchange: () => take(select.value) }, nodes);
  select.value = value;
  return labelled(words, select);
}

/** @param {string} words @param {boolean} isOn @param {(isOn: boolean) => void} take */
export function tick(words, isOn, take) {
  const box = html("input", { type: "checkbox", onchange: () => take(box.checked) });
  box.checked = isOn;
  return labelled(words, box);
}

/**
 * @param {string} words
 * @param {string} value
 * @param {(value: string) => void} take
 * @param {Attributes} [attributes]
 */
export function textField(words, value, take, attributes = {}) {
  const input = html("input", {
    type: "text",
    value,
    maxlength: 200,
    onchange: () => take(input.value),
    ...attributes,
  });
  return labelled(words, input);
}

// A button that opens the panel in a tab of its own. The server starts the panel, and sends the tab on to it.
/** @param {string} words @param {string} route */
export function panelOpener(words, route, kind = "") {
  const submit = html("button", { class: `plain ${kind}` }, words);
  return html("form", { method: "post", action: route, target: "seinhuis-panel" }, submit);
}
