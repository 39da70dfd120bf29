"""Reads YAML as plain text values that remember their line.

Nothing is converted here, so `on`, `no` and `010` stay what was typed. The schema decides what is a number.
"""

import re
from pathlib import Path
from typing import Any, Self

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from controller.files.problems import InputError, Problem, unknown
from controller.files.text import read_text

REMOVED = "removed"
MOST_VALUES = 100_000
MOST_DEPTH = 20


class Placed:
    """Something read from a file."""

    file = ""
    line = 0

    def placed(self, file: str, line: int) -> Self:
        self.file, self.line = file, line
        return self

    def problem(self, cause: str) -> Problem:
        return Problem(cause, self.file, self.line)


class Word(Placed, str):
    def folded(self) -> "Word":
        return Word(self.lower()).placed(self.file, self.line)


class Table(Placed, dict[str, Any]):
    pass


class Row(Placed, list[Any]):
    pass


def read_document(path: Path) -> Table:
    text = read_text(path)
    try:
        root = YAML(typ="base", pure=True).compose(text)
    except YAMLError as error:
        raise InputError(_syntax_problem(str(path), text, error)) from None
    except RecursionError:
        raise InputError(Problem(f"is nested deeper than {MOST_DEPTH} levels", str(path))) from None
    if not isinstance(root, MappingNode):
        raise InputError(Problem("must hold settings of the form `name: value`", str(path), 1))
    reader = _Reader(str(path))
    document = reader.table(root, 0)
    if reader.problems:
        raise InputError(*reader.problems)
    return document


def overlay(base: Table, changes: Table) -> Table:
    """Tables are merged, anything else is replaced, and the word `removed` takes an entry out."""
    merged = Table(base).placed(changes.file, changes.line)
    for key, value in changes.items():
        assert isinstance(key, Word)
        old = merged.get(key)
        if value == REMOVED and old is None:
            raise InputError(key.problem(unknown("entry to remove", key, base)))
        if value == REMOVED:
            del merged[key]
        else:
            merged[key] = overlay(old, value) if isinstance(old, Table) and isinstance(value, Table) else value
    return merged


def _syntax_problem(file: str, text: str, error: YAMLError) -> Problem:
    if not isinstance(error, MarkedYAMLError) or error.problem_mark is None:
        return Problem(f"is not valid YAML: {str(error).splitlines()[0]}", file)
    line = error.problem_mark.line
    if "\t" in "".join(text.split("\n")[line : line + 1]):
        return Problem("has a tab; indent with spaces", file, line + 1)
    began = f" ({error.context} from line {error.context_mark.line + 1})" if error.context_mark else ""
    return Problem(f"is not valid YAML: {error.problem}{began}", file, line + 1)


def _is_fraction(before: Node, key: Node, value: Node) -> bool:
    """Between braces, YAML takes the comma in `1,5 s` for the start of another entry."""
    touches = key.start_mark.index == before.end_mark.index + 1
    return touches and not value.value and bool(re.fullmatch(r"\d+,\d+ *[a-zA-Z]*", f"{before.value},{key.value}"))


class _Reader:
    def __init__(self, file: str) -> None:
        self.file = file
        self.problems: list[Problem] = []
        self._count = 0

    def value(self, node: Node, depth: int) -> Word | Table | Row:
        line = node.start_mark.line + 1
        self._count += 1
        if self._count > MOST_VALUES:
            raise InputError(Problem(f"has more than {MOST_VALUES:,} values", self.file, line))
        if depth > MOST_DEPTH:
            raise InputError(Problem(f"is nested deeper than {MOST_DEPTH} levels", self.file, line))
        if isinstance(node, MappingNode):
            return self.table(node, depth)
        if isinstance(node, SequenceNode):
            return Row(self.value(item, depth + 1) for item in node.value).placed(self.file, line)
        return Word(node.value).placed(self.file, line)

    def table(self, node: MappingNode, depth: int) -> Table:
        table = Table().placed(self.file, node.start_mark.line + 1)
        last: tuple[Word, Node] | None = None
        for key_node, value_node in node.value:
            key = self.value(key_node, depth + 1)
            if last and _is_fraction(last[1], key_node, value_node):
                table[last[0]] = Word(f"{last[1].value},{key}").placed(self.file, key.line)
            elif not isinstance(key, Word):
                self.problems.append(key.problem("a name is expected before the colon"))
            elif key in table:
                self.problems.append(key.problem(f"'{key}' stands twice; keep one"))
            else:
                table[key], last = self.value(value_node, depth + 1), (key, value_node)
        return table
