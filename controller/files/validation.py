"""Holds a document against a schema, and puts each mistake into words at its line."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from controller.files.document import Placed, Table, Word
from controller.files.problems import MOST_PROBLEMS, Correction, InputError, Problem
from controller.files.schema import Context, NoUnitError, Spec, UnknownNameError

SpecKind = TypeVar("SpecKind", bound=Spec)


def validate(kind: type[SpecKind], document: Table, separate: Collection[str] = ()) -> SpecKind:
    """Returns the document as a `kind`, or raises its mistakes.

    An entry of the `separate` tables bears on no other, so a wrong one gets the correction that leaves it out.
    """
    context = Context(document)
    try:
        return kind.model_validate(document, context=context)
    except ValidationError as error:
        details = error.errors()[: MOST_PROBLEMS + 1]
    problems = {detail["loc"]: _explain(detail, context) for detail in details}
    intended = set()  # the settings that the unknown ones were meant to be
    for detail in details:
        if detail["type"] == "extra_forbidden":
            *table, written = detail["loc"]
            setting = _meant(problems[detail["loc"]]) or str(written).partition(":")[0]
            intended.add((*table, setting))
    for detail in details:
        if detail["type"] == "missing" and detail["loc"] in intended:  # a misspelt setting is not missing as well
            del problems[detail["loc"]]
    for where, problem in problems.items():
        if len(where) > 2 and where[0] in separate and not _meant(problem):
            entry = next(key for key in document[str(where[0])] if key == where[1])
            problems[where] = replace(problem, correction=Correction(entry, None))
    raise InputError(*problems.values())


def _meant(problem: Problem) -> object:
    return problem.correction.meant if problem.correction else None


class _Located(NamedTuple):
    """The deepest part of the document that an error's path reaches."""

    value: Any
    parent: Any  # the table or list that holds the value
    key: Word  # the last key on the way there
    place: Placed  # whose line is reported


def _locate(document: Table, path: Iterable[int | str]) -> _Located:
    parent: Any = None
    here: Any = document
    place: Placed = here
    key = Word()
    for part in path:
        if isinstance(here, dict) and part in here:
            key = next(each for each in here if each == part)
            parent, here = here, here[part]
            place = key if here.file == key.file else here  # the value may come from a file that extends this one
        elif isinstance(here, list) and isinstance(part, int) and part < len(here):
            parent, here = here, here[part]
            place = here
    return _Located(here, parent, key, place)


def _explain(error: ErrorDetails, context: Context) -> Problem:
    here, parent, key, place = _locate(context.document, error["loc"])
    names = [part for part in error["loc"] if isinstance(part, str) and part != "[key]"]
    setting = names[-1] if names else "the file"
    raised = error.get("ctx", {}).get("error")
    match error["type"]:
        case "extra_forbidden":
            return _unknown_setting(key, context.settings.get(id(parent), ()))
        case "literal_error" if isinstance(here, Word):
            return here.unknown(setting, re.findall(r"'([^']*)'", error["ctx"]["expected"]))
        case "value_error" if isinstance(raised, UnknownNameError):
            return raised.word.unknown(raised.what, raised.known)
        case "value_error" if isinstance(raised, NoUnitError) and re.fullmatch(r"[\d.,]+", str(here)):
            return place.problem(f"{setting}: {raised}", Correction(here, here.respelt(f"{here} s")))
        case "value_error":
            cause = f"{setting}: {raised}"
        case "missing" if isinstance(error["loc"][-1], str):
            cause = f"'{setting}' is missing" + (f" from '{names[-2]}'" if len(names) > 1 else "")
        case "model_type" | "dict_type":
            cause = f"{setting}: expected settings of the form `name: value`"
        case "missing" | "tuple_type":
            cause = f"{setting}: expected a position such as [12, 0]"
            if isinstance(here, str):
                cause += f", not {here!r}; count the brackets"
        case _:
            cause = f"{setting}: {error['msg'].lower()}" + (f", not {here!r}" if isinstance(here, str) else "")
    return place.problem(cause)


def _unknown_setting(key: Word, known: Iterable[str]) -> Problem:
    if ":" in key:
        return key.problem(f"'{key}' needs a space after its colon")
    problem = key.unknown("setting", known)
    return replace(problem, correction=problem.correction or Correction(key, None))
