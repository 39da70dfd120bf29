// The fast clock, and the dialog with the next journeys.

import { html } from "./dom.js";
import { word } from "./words.js";

const plain = (place) => place.replace("track.", "");

export function timetableDialog({ clock, journeys }) {
  const cells = (tag, texts) => html("tr", {}, texts.map((each) => html(tag, {}, each)));
  const rows = journeys.map((each) => {
    const stops = Object.entries(each.stops).map(([section, time]) => `${plain(section)} ${time}`);
    return cells("td", [each.at, each.train, plain(each.from), stops.join(", "), plain(each.to)]);
  });
  const head = cells("th", ["leaves", "train", "from", "stopsAt", "to"].map(word));
  return [html("h2", {}, `${word("timetable")}, ${clock}`), html("table", {}, head, rows)];
}
