"""What a YAML file holds: plain text values that remember their line.

Nothing is converted here, so `on`, `no` and `010` stay what was typed. The schema decides what is a number.
"""

from collections.abc import Iterable
from typing import Any, Self

from controller.files.problems import Correction, Problem, misspelling_of, unknown

REMOVED = "removed"


class Placed:
    """Something read from a file."""

    file = ""
    line = 0

    def placed(self, file: str, line: int) -> Self:
        self.file, self.line = file, line
        return self

    def problem(self, cause: str, correction: Correction | None = None) -> Problem:
        return Problem(cause, self.file, self.line, correction)


class Word(Placed, str):
    """A text value that knows its place in the file."""

    def respelt(self, text: str) -> "Word":
        return Word(text).placed(self.file, self.line)

    def unknown(self, what: str, known: Iterable[str]) -> Problem:
        """Reports that this word is no `what`, with a correction if it looks like a misspelling of one that is."""
        known = list(known)
        meant = misspelling_of(self, known)
        return self.problem(unknown(what, self, known), Correction(self, self.respelt(meant)) if meant else None)


class Table(Placed, dict[str, Any]):
    """A mapping that knows its place in the file."""


class Row(Placed, list[Any]):
    """A list that knows its place in the file."""


def overlay(base: Table, changes: Table, problems: list[Problem]) -> Table:
    """Lays `changes` over `base`. Tables are merged, anything else is replaced, and `removed` takes an entry out."""
    merged = Table(base).placed(changes.file, changes.line)
    for key, value in changes.items():
        assert isinstance(key, Word)
        old = merged.get(key)
        if isinstance(old, Table) and isinstance(value, Table):
            merged[key] = overlay(old, value, problems)
        elif value != REMOVED:
            merged[key] = value
        elif key in merged:
            del merged[key]
        else:
            problems.append(key.unknown("entry to remove", base))
    return merged
