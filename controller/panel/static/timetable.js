// The fast clock, and the dialog with the next journeys.

import { html } from "./dom.js";
import { capital, word } from "./words.js";

export function timetableDialog(station, { clock, journeys }) {
  const plain = (place) => station.neighbours.find(({ id }) => id === place)?.name ?? place.replace("track.", "");
  const cells = (tag, texts) => html("tr", {}, texts.map((each) => html(tag, {}, each)));
  const rows = journeys.map((each) => {
    const stops = Object.entries(each.stops).map(([section, time]) => `${plain(section)} (${time})`);
    return cells("td", [each.at, each.train, plain(each.from), stops.join(", "), plain(each.to)]);
  });
  const head = cells("th", ["leaves", "train", "from", "stopsAt", "to"].map(word).map(capital));
  return [html("h2", {}, `${word("timetable")}, ${clock}`), html("table", {}, head, rows)];
}
