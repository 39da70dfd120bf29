// The other views, and the links that let a tablet work a post.

import { openDialog } from "./dialog.js";
import { html } from "./dom.js";
import { post } from "./link.js";
import { pick, word } from "./words.js";

async function links() {
  const reply = await post("/panel/links", {}, 10_000).catch(() => ({ message: word("offline") }));
  const codes = (reply.links ?? []).map(({ title, url, code }) =>
    html(
      "figure",
      {},
      html("img", { src: code, alt: url }),
      html("figcaption", {}, html("a", { href: url }, title ? pick(title) : word("supervisor"))),
    ),
  );
  return [
    html("h2", {}, word("links")),
    html("div", { class: "row" }, codes.length ? codes : (reply.message ?? word("noLinks"))),
  ];
}

export function moreDialog(go, openInstructor) {
  const button = (name, onclick) => html("button", { class: "plain", onclick }, word(name));
  return [
    html(
      "p",
      { class: "row" },
      button("line", () => go("?view=line")),
      button("game", () => go("?view=game")),
      openInstructor && button("instructor", openInstructor),
      button("pins", () => go("?view=pins")),
      button("links", async () => openDialog(await links())),
    ),
  ];
}
