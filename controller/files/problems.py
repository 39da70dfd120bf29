"""Mistakes in what users write, each with its place and cause."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher


@dataclass(frozen=True)
class Problem:
    cause: str
    file: str = ""
    line: int = 0

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return f"{place}: {self.cause}" if place else self.cause


class InputError(Exception):
    """Unusable input. The command line prints it and exits with status 2."""

    def __init__(self, *problems: Problem | str) -> None:
        found = (Problem(problem) if isinstance(problem, str) else problem for problem in problems)
        self.problems = sorted(dict.fromkeys(found), key=lambda problem: (problem.file, problem.line))
        super().__init__("\n".join(map(str, self.problems)))


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Says that `name` is no `what`, and offers the nearest that is."""
    shown = name if len(name) <= 60 else name[:60] + "..."
    choices = sorted(known)
    if not choices:
        return f"unknown {what} {shown!r}; there are none"
    nearest = max(choices, key=lambda choice: SequenceMatcher(None, shown.lower(), choice.lower()).ratio())
    listed = f" (one of: {', '.join(choices)})" if 1 < len(choices) <= 8 else ""
    return f"unknown {what} {shown!r}; did you mean '{nearest}'?{listed}"
