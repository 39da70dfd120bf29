"""Mistakes in what users write, each with its place and cause."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import NamedTuple

MOST_PROBLEMS = 100  # in one report
_MOST_SHOWN = 60  # letters of a wrong name
_ALIKE = 0.75  # the likeness from which a name is taken for a misspelling
_SHORT_FORM = 0.7  # the likeness that a short form gets, as A is of signal.A


class Correction(NamedTuple):
    """What was probably meant, so that the rest of the file can be checked as if it stood there."""

    wrong: object  # the very key or value that was read
    meant: object  # None leaves the entry out


@dataclass(frozen=True)
class Problem:
    """One mistake, with its cause and its place."""

    cause: str
    file: str = ""
    line: int = 0
    correction: Correction | None = field(default=None, compare=False)

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return f"{place}: {self.cause}" if place else self.cause


class InputError(Exception):
    """Unusable input. The command line prints it and exits with status 2."""

    def __init__(self, *problems: Problem | str) -> None:
        found = (Problem(problem) if isinstance(problem, str) else problem for problem in problems)
        self.problems = sorted(dict.fromkeys(found), key=lambda problem: (problem.file, problem.line))
        lines = [str(problem) for problem in self.problems[:MOST_PROBLEMS]]
        if len(self.problems) > MOST_PROBLEMS:
            lines.append("There are more mistakes; mend these first.")
        super().__init__("\n".join(lines))


def said_once(problems: Iterable[Problem]) -> list[Problem]:
    """Merges the problems that have the same cause into the first of them, which then names the other lines."""
    lines: dict[tuple[str, str], list[int]] = {}
    for problem in problems:
        lines.setdefault((problem.file, problem.cause), []).append(problem.line)
    merged = []
    for (file, cause), (first, *others) in lines.items():
        if others:
            noun = "lines" if len(others) > 1 else "line"
            cause += f" (also on {noun} {', '.join(map(str, others))})"
        merged.append(Problem(cause, file, first))
    return merged


def _nearest(name: str, choices: list[str]) -> tuple[str, float]:
    """Returns the choice that is most like the name, and its likeness, which is at most 1."""
    matcher = SequenceMatcher(None, b=name[:_MOST_SHOWN].lower())
    nearest, likeness = "", -1.0
    for choice in choices:
        matcher.set_seq1(choice.lower())
        if matcher.quick_ratio() > likeness and matcher.ratio() > likeness:
            nearest, likeness = choice, matcher.ratio()
        if choice.endswith(f".{name}") and likeness < _SHORT_FORM:
            nearest, likeness = choice, _SHORT_FORM
    return nearest, likeness


def misspelling_of(name: str, known: Iterable[str]) -> str | None:
    nearest, likeness = _nearest(name, sorted(known))
    return nearest if likeness >= _ALIKE else None


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Says that `name` is no `what`, and offers the nearest that is."""
    shown = name if len(name) <= _MOST_SHOWN else name[:_MOST_SHOWN] + "..."
    choices = sorted(known)
    if not choices:
        return f"unknown {what} {shown!r}; there are none"
    listed = f" (one of: {', '.join(choices)})" if 1 < len(choices) <= 8 else ""
    nearest, _ = _nearest(name, choices)
    return f"unknown {what} {shown!r}; did you mean '{nearest}'?{listed}"
