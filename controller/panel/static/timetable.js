// The dialog with the time on the fast clock and the next journeys.

import { html } from "./dom.js";
import { capital, pick, spokenName, word } from "./words.js";

/** @import { Station, Timetable } from "./types.js" */

function tableRow(cellTag, texts) {
  const cells = texts.map((text) => html(cellTag, {}, text));
  return html("tr", {}, cells);
}

/** @param {Station} station @param {Timetable} timetable */
export function timetableDialog(station, { clock, journeys }) {
  const title = (place) => pick(station.neighbours.find(({ id }) => id === place)?.name) || spokenName(place);
  const rows = journeys.map((journey) => {
    const stops = Object.entries(journey.stops).map(([section, time]) => `${spokenName(section)} (${time})`);
    return tableRow("td", [journey.at, journey.train, title(journey.from), stops.join(", "), title(journey.to)]);
  });
  const head = tableRow("th", ["leaves", "train", "from", "stopsAt", "to"].map(word).map(capital));
  return [html("h2", {}, `${word("timetable")}, ${clock}`), html("table", {}, head, rows)];
}
