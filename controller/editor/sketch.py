"""A station file as the editor sees it. It may be unfinished or wrong, so nothing here compiles it."""

import itertools
import math
import string
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from controller.files.problems import InputError
from controller.files.rewriting import plain
from controller.interlocking.model import Text
from controller.track.geometry import Node

Entry = dict[str, Any]
Line = list[Node]
PLACED = ("signals", "points", "derailers", "neighbours", "crossings", "barriers")  # their entries have an `at`
ROADS = ("crossings", "barriers")
FREE_STANDING = ("distant", "group", "marker")  # the kinds of signal that need no joint
_TABLES = ("track", "posts", "bridges", *PLACED)


class CannotError(InputError):
    """An edit that makes no sense at that place, with the reason in both languages."""

    def __init__(self, english: str, dutch: str) -> None:
        super().__init__(english)
        self.words = Text(english, dutch)


class Leg(NamedTuple):
    """A straight piece of track, seen from one of its ends."""

    section: str
    far: Node


class Segment(NamedTuple):
    """A straight piece of track between two positions of a line."""

    section: str
    start: Node
    end: Node

    @property
    def ends(self) -> tuple[Node, Node]:
        return self.start, self.end


def node_of(written: Any) -> Node | None:
    """Reads a position as the file has it. Returns None for anything that is not two finite numbers."""
    try:
        x, y = map(float, written if isinstance(written, list | tuple) else ())
    except (TypeError, ValueError):
        return None
    return (x, y) if math.isfinite(x + y) else None


def _lowered(table: Entry) -> Entry:
    return {key.lower(): value for key, value in table.items()}


def _respelt(table: Entry, like: Any) -> Entry:
    """Returns the table with each lower-case key spelt as it is in `like`."""
    spellings = {key.lower(): key for key in like} if isinstance(like, dict) else {}
    return {spellings.get(key, key): value for key, value in table.items()}


class Sketch:
    """The tables of a station file, open to change.

    In `tables` every setting is in lower case. What the editor does not understand is carried along untouched.
    """

    def __init__(self, document: Entry) -> None:
        self._original = _lowered(plain(document))
        self._spelling = list(document)
        self.tables = _lowered(plain(document))
        for name in _TABLES:
            for key, entry in self.entries(name).items():
                self.tables[name][key] = _lowered(entry)

    def document(self) -> Entry:
        """Returns the tables for saving: with the settings spelt as they were, and none that is new and empty."""
        tables = {}
        for name, table in self.tables.items():
            before = self._original.get(name)
            if name in _TABLES and not table and before is None:
                continue
            if name in _TABLES and isinstance(table, dict) and isinstance(before, dict):
                table = {
                    key: _respelt(entry, before.get(key)) if isinstance(entry, dict) else entry
                    for key, entry in table.items()
                }
            stays_blank = not table and before == ""
            tables[name] = "" if stays_blank else table
        return _respelt(tables, dict.fromkeys(self._spelling))

    def table(self, name: str) -> Entry:
        """Returns a table for the caller to change. One that is missing or blank is added."""
        table = self.tables[name] = self.tables.get(name) or {}
        if not isinstance(table, dict):
            raise CannotError(f"Mend '{name}' in the file first.", f"Verbeter eerst '{name}' in het bestand.")
        return table

    def entries(self, name: str) -> dict[str, Entry]:
        """Returns the well-formed entries of a table, by name."""
        table = self.tables.get(name)
        return {key: each for key, each in table.items() if isinstance(each, dict)} if isinstance(table, dict) else {}

    def entry(self, table: str, name: str) -> Entry:
        if table not in _TABLES or name not in self.entries(table):
            raise CannotError(f"'{name}' is no longer there.", f"'{name}' is er niet meer.")
        return self.entries(table)[name]

    def placed(self, table: str) -> dict[str, Node]:
        return {name: at for name, entry in self.entries(table).items() if (at := node_of(entry.get("at")))}

    def names_at(self, table: str, node: Node) -> list[str]:
        return [name for name, at in self.placed(table).items() if at == node]

    def has_signal(self, at: Node, faces: str) -> bool:
        return any(self.entry("signals", name).get("faces") == faces for name in self.names_at("signals", at))

    def sections(self) -> dict[str, list[Line]]:
        """Returns the lines of each section. A section with a position that cannot be read is left out."""
        found = {}
        for name, entry in self.entries("track").items():
            branches = entry.get("branches")
            written = [entry.get("line"), *(branches if isinstance(branches, list) else ())]
            lines = [list(map(node_of, each)) if isinstance(each, list) else [] for each in written]
            if all(len(line) > 1 and all(line) for line in lines):
                found[name] = [[node for node in line if node] for line in lines]
        return found

    def put_lines(self, section: str, lines: list[Line]) -> None:
        entry = self.table("track").setdefault(section, {})
        entry["line"], *branches = lines
        if branches:
            entry["branches"] = branches
        else:
            entry.pop("branches", None)

    def segments(self) -> Iterator[Segment]:
        for section, lines in self.sections().items():
            for line in lines:
                yield from (Segment(section, one, other) for one, other in pairwise(line) if one != other)

    def legs(self) -> dict[Node, list[Leg]]:
        """Returns, for each position, the pieces of track that meet there."""
        legs: dict[Node, list[Leg]] = {}
        for section, one, other in self.segments():
            legs.setdefault(one, []).append(Leg(section, other))
            legs.setdefault(other, []).append(Leg(section, one))
        return legs

    def free_name(self, tables: tuple[str, ...], stem: str = "", bare_first: bool = False) -> str:
        """Returns the first of stem1, stem2, ... that these tables lack. With `bare_first`, stem stands for stem1."""
        first = stem if bare_first else f"{stem}1"
        others = (f"{stem}{number}" for number in itertools.count(2))
        return self._first_free(tables, itertools.chain([first], others))

    def free_letter(self) -> str:
        """Returns a name for a new signal. I, O and T are left out: they look like numbers or name the post."""
        letters = [letter for letter in string.ascii_uppercase if letter not in "IOT"]
        names = (f"{letter}{number or ''}" for number in itertools.count() for letter in letters)
        return self._first_free(("signals", "neighbours", "points", "derailers"), names)

    def _first_free(self, tables: tuple[str, ...], names: Iterator[str]) -> str:
        taken = {name for table in tables for name in self.entries(table)}
        return next(name for name in names if name not in taken)


def is_joint(legs: list[Leg]) -> bool:
    return len(legs) == 2 and legs[0].section != legs[1].section


def is_plain_track(legs: list[Leg]) -> bool:
    """Says whether the track just runs on here, with no joint, fork or end."""
    return len(legs) == 2 and legs[0].section == legs[1].section
