"""What the editor's page is told of the drawing, and where on it each mistake lies. See also `static/types.js`."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any

from controller.editor import crossings, fittings, joints, references
from controller.editor.sketch import PLACED, ROADS, Entry, Line, Sketch, is_joint, node_of
from controller.files.document import Placed, Table
from controller.track.geometry import Node, distance

_POSITION = re.compile(r"\[(-?[\d.]+), (-?[\d.]+)\]")
_NAMED = re.compile(r"\b(track|signal|point|derailer)[. ]'?(\w[\w./-]*\w|\w)")
_TABLES = {prefix.rstrip("."): table for table, prefix in references.PREFIXES.items()}


# The messages of `check` are about the file. These replacements suit them to someone who works with a mouse.
_WITH_A_MOUSE = {
    r" If it passes above, give it .*": " Choose the place to make it a flyover or a slip.",
    r" To join them, .*": " To join them, drag the end onto that track.",
    r" (at|near) \[-?[\d.]+, -?[\d.]+\]": " here",
    r"^\[-?[\d.]+, -?[\d.]+\] is not": "this is not",
    r"; the nearest is \[.*": "",
    r"\btrack\.(?=\w)": "section ",
    r"\b(signal|point|derailer)\.(?=\w)": r"\1 ",
}


def reworded(message: str) -> str:
    for pattern, words in _WITH_A_MOUSE.items():
        message = re.sub(pattern, words, message)
    return message


def _settings(table: str, entry: dict[str, Any]) -> dict[str, Any]:
    return {setting: entry.get(setting, usual) for setting, usual in fittings.SETTINGS[table].items()}


def drawing(sketch: Sketch) -> dict[str, Any]:
    sections, legs = sketch.sections(), sketch.legs()
    neighbours = sketch.entries("neighbours").values()
    open_ends = {node_of(each.get(setting)) for each in neighbours for setting in ("at", "arrives_at")}
    return {
        "settings": _settings("station", sketch.tables),
        "working": fittings.working_of(sketch),
        "sections": [
            {
                "table": "track",
                "name": name,
                "lines": lines,
                "settings": _settings("track", sketch.entry("track", name)),
            }
            for name, lines in sections.items()
        ],
        "joints": [[node, here[0].far] for node, here in legs.items() if is_joint(here)],
        "buffers": [[node, here[0].far] for node, here in legs.items() if len(here) == 1 and node not in open_ends],
        "crossings": [each._asdict() for each in crossings.crossings(sketch)],
        "things": [*_placed_things(sketch, sections), *_bridges(sketch, sections)],
    }


def _placed_things(sketch: Sketch, sections: dict[str, list[Line]]) -> Iterator[dict[str, Any]]:
    for table in PLACED:
        for name, at in sketch.placed(table).items():
            entry = sketch.entry(table, name)
            thing: dict[str, Any] = {"table": table, "name": name, "at": at, "settings": _settings(table, entry)}
            if table in ROADS:
                thing["rows"] = [_row_at(at, lines) for lines in _lines_under(entry, sections)]
            yield thing


def _bridges(sketch: Sketch, sections: dict[str, list[Line]]) -> Iterator[dict[str, Any]]:
    for name, bridge in sketch.entries("bridges").items():
        if spans := [lines[0] for lines in _lines_under(bridge, sections)]:
            settings = _settings("bridges", bridge)
            yield {"table": "bridges", "name": name, "at": _middle(spans[0]), "spans": spans, "settings": settings}


def _lines_under(entry: Entry, sections: dict[str, list[Line]]) -> list[list[Line]]:
    """Returns the lines of each section that a road or a bridge names."""
    names = map(str, references.listed(entry.get("section")))
    return [sections[name] for name in names if name in sections]


def _row_at(at: Node, lines: list[Line]) -> float:
    """Returns how high a section lies where it comes nearest to this position."""
    segments = ((one, other) for line in lines for one, other in pairwise(line) if one != other)
    nearest = min(segments, key=partial(distance, at), default=(at, at))
    return min((y for _, y in nearest), key=lambda y: abs(y - at[1]))


def _middle(line: Line) -> Node:
    return joints.along(line, joints.length_of(line) / 2) if joints.length_of(line) else line[0]


class Places:
    """An index of the drawing, which finds a message's place by a position in it, a name in it, or its line."""

    def __init__(self, sketch: Sketch, document: Table) -> None:
        self._places = {(table, name): at for table in PLACED for name, at in sketch.placed(table).items()}
        self._places |= {("track", name): _middle(lines[0]) for name, lines in sketch.sections().items()}
        self._lines: dict[tuple[str, int], Node] = {}
        for table, entries in document.items():
            if not isinstance(entries, Table):
                continue
            for name, entry in entries.items():
                if at := self._places.get((table.lower(), name)):
                    parts = [name, *(entry.values() if isinstance(entry, Table) else ())]
                    self._lines |= {(part.file, part.line): at for part in parts if isinstance(part, Placed)}

    def of(self, words: str, file: str = "", line: int = 0) -> Node | None:
        if position := _POSITION.search(words):
            return node_of(position.groups())
        named = (self._places.get((_TABLES[kind], name)) for kind, name in _NAMED.findall(words))
        return self._lines.get((file, line)) or next(filter(None, named), None)
