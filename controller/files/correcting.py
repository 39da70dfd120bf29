"""Finds the mistakes that others hide, by reading on as if each misspelling had been corrected."""

from collections.abc import Callable
from typing import TypeVar

from controller.files.document import Row, Table
from controller.files.problems import MOST_PROBLEMS, InputError, Problem

_MOST_ROUNDS = 20

Made = TypeVar("Made")


def checked_whole(document: Table, problems: list[Problem], make: Callable[[Table], Made]) -> Made:
    """Returns what `make` makes of a faultless document, or raises every mistake that can be found.

    A corrected document serves only to find more mistakes; what is made of it is never used.
    """
    for _ in range(_MOST_ROUNDS):
        try:
            made = make(document)
        except InputError as error:
            said = set(map(_gist, problems))
            problems = [*problems, *(problem for problem in error.problems if _gist(problem) not in said)]
            corrections = (problem.correction for problem in error.problems if problem.correction)
            meant = {id(correction.wrong): correction.meant for correction in corrections}
            if len(problems) > MOST_PROBLEMS or not _correct(document, meant):
                break
        else:
            if not problems:
                return made
            break
    raise InputError(*problems)


def _gist(problem: Problem) -> tuple[str, int, str]:
    """Identifies a problem without its hint, which a correction elsewhere may change."""
    return problem.file, problem.line, problem.cause.partition(";")[0]


def _correct(part: object, meant: dict[int, object]) -> bool:
    """Makes the corrections in place, and says whether there were any. `meant` goes by the id of what is wrong."""
    if isinstance(part, Row):
        keys: list[str] = []
        values = list(part)
        part[:] = [meant.get(id(item), item) for item in values]
    elif isinstance(part, Table):
        keys, values = list(part), list(part.values())
        taken = set(keys)
        part.clear()
        for key, value in zip(keys, values, strict=True):
            name = meant.get(id(key), key)
            if isinstance(name, str) and (name is key or name not in taken):
                part[name] = meant.get(id(value), value)
    else:
        return False
    changed_deeper = [_correct(value, meant) for value in values]
    return any(changed_deeper) or any(id(each) in meant for each in (*keys, *values))
