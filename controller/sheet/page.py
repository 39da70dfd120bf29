"""The sheet as one web page, which needs no other file."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from controller.sheet import boards, circuits, locking, parts, wires
from controller.sheet.markup import tag
from controller.sheet.schematic import Schematic
from controller.sheet.table import Table
from controller.sheet.track_plan import TrackPlan
from controller.station.station import Station
from controller.track.plan import MAIN_FEED, SLOW
from controller.wiring.unguarded import unguarded
from controller.wiring.wiring import Wiring

_STYLE = Path(__file__).with_name("page.css")
_KEY = (
    "Two strokes mark a gap in the one rail; where they are thick and red, cut both rails. A blue square is a "
    "detector. Thick orange track is a stop section: make it as long as your longest locomotive plus the way that "
    "it slides. A flag is a signal, and a dot a point or a derailer."
)
_UNBUILT = "Nobody has built these circuits, so measure before you trust one."


def page(station: Station, wiring: Wiring | None) -> str:
    title = f"{station.spec.name}: sheet for the bench"
    head = [tag("meta", charset="utf-8"), tag("title", title), tag("style", _STYLE.read_text(encoding="utf-8"))]
    body = [tag("h1", title), _section("Track plan", tag("p", _KEY), *TrackPlan(station, wiring or Wiring()).strips())]
    if wiring:
        body += _wiring(station, wiring)
    body += map(_table, locking.tables(station))
    document = tag("html", [tag("head", head), tag("body", body)], lang="en")
    return f"<!doctype html>\n{tostring(document, encoding='unicode', method='html')}\n"


def _wiring(station: Station, wiring: Wiring) -> Iterator[Element]:
    for drive in (each for each in wiring.drives if each.element in (MAIN_FEED, SLOW) and each.board in wiring.boards):
        what = "switches the supply to all the track" if drive.element == MAIN_FEED else "is on for slow running"
        yield tag("p", f"{drive.element}, on {drive.pin}, {what}.")
    for name, table in zip(wiring.boards, wires.tables(wiring), strict=True):
        picture = boards.drawing(wiring, name)
        yield _table(table) if picture is None else _section(table.title, picture)
    if figures := [_figure(circuit) for circuit in circuits.needed(wiring)]:
        yield from (tag("h2", "Circuits"), tag("p", _UNBUILT), tag("div", figures, "circuits"))
    yield _table(parts.table(wiring)._replace(title="Parts"))
    currents = parts.currents(wiring)
    if currents.rows:
        yield _table(currents)
    if gaps := [tag("li", str(gap)) for gap in unguarded(station, wiring)]:
        yield _section("What this wiring leaves unguarded", tag("ul", gaps))


def _section(title: str, *content: Element) -> Element:
    return tag("section", [tag("h2", title), *content])


def _figure(circuit: circuits.Circuit) -> Element:
    schematic = Schematic()
    circuit.draw(schematic)
    return tag("figure", [tag("h3", circuit.title), schematic.as_svg(), tag("figcaption", circuit.note)])


def _table(table: Table) -> Element:
    """Lays out a table. To save paper, an empty column is left out, and the lines of a cell run on."""
    used = [place for place in range(len(table.headings)) if any(row[place] for row in table.rows)]
    head = tag("thead", [tag("tr", [tag("th", table.headings[place]) for place in used])])
    rows = [tag("tr", [tag("td", row[place].replace("\n", "; ")) for place in used]) for row in table.rows]
    return _section(table.title, tag("table", [head, tag("tbody", rows)]))
