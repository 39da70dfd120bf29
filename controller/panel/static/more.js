// The dialog that leads to the other views, and to the links that let a tablet work a post.

import { openDialog } from "./dialog.js";
import { button, html, row } from "./dom.js";
import { post } from "./link.js";
import { pick, word } from "./words.js";

/** @import { Link, LinksReply } from "./types.js" */

const LINKS_MS = 10_000;

/** @param {Link} link */
function qrCode({ title, url, code }) {
  const anchor = html("a", { href: url }, title ? pick(title) : word("supervisor"));
  return html("figure", {}, html("img", { src: code, alt: url }), html("figcaption", {}, anchor));
}

async function openLinks() {
  /** @type {LinksReply} */
  const reply = await post("/panel/links", {}, LINKS_MS).catch(() => ({ message: word("offline") }));
  const content = reply.links?.length ? reply.links.map(qrCode) : (reply.message ?? word("noLinks"));
  openDialog([html("h2", {}, word("links")), html("div", { class: "row" }, content)]);
}

// Only the emulator has an instructor, so `openInstructor` may be null.
/** @param {(query: string) => void} go @param {(() => void) | null} openInstructor */
export function moreDialog(go, openInstructor) {
  return [
    row(
      button(word("line"), () => go("?view=line")),
      button(word("game"), () => go("?view=game")),
      openInstructor && button(word("instructor"), openInstructor),
      button(word("pins"), () => go("?view=pins")),
      button(word("links"), openLinks),
    ),
  ];
}
