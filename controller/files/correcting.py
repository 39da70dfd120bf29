"""Finds the mistakes that others hide, by reading on as if each misspelling had been corrected."""

from collections.abc import Callable
from typing import TypeVar

from controller.files.document import Row, Table
from controller.files.problems import MOST_PROBLEMS, InputError, Problem

_MOST_ROUNDS = 20

Made = TypeVar("Made")


def checked_whole(document: Table, problems: list[Problem], make: Callable[[Table], Made]) -> Made:
    """Gives what `make` makes of a faultless document. A corrected one is never used."""
    for _ in range(_MOST_ROUNDS):
        try:
            made = make(document)
        except InputError as error:
            said = set(map(_gist, problems))
            problems = [*problems, *(problem for problem in error.problems if _gist(problem) not in said)]
            meant = {id(p.correction.wrong): p.correction.meant for p in error.problems if p.correction}
            if len(problems) > MOST_PROBLEMS or not _correct(document, meant):
                break
        else:
            if not problems:
                return made
            break
    raise InputError(*problems)


def _gist(problem: Problem) -> tuple[str, int, str]:
    """Without the hint, which a correction elsewhere may change."""
    return problem.file, problem.line, problem.cause.partition(";")[0]


def _correct(part: object, meant: dict[int, object]) -> bool:
    """Says whether anything changed. `meant` goes by the id of what is wrong."""
    if isinstance(part, Row):
        old, inner = list(part), list(part)
        part[:] = [meant.get(id(item), item) for item in old]
    elif isinstance(part, Table):
        entries, inner = list(part.items()), list(part.values())
        old, taken = [*part, *inner], set(part)
        part.clear()
        for key, value in entries:
            name = meant.get(id(key), key)
            if isinstance(name, str) and (name is key or name not in taken):
                part[name] = meant.get(id(value), value)
    else:
        return False
    deeper = [_correct(each, meant) for each in inner]
    return any(deeper) or any(id(each) in meant for each in old)
