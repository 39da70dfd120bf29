"""Turns YAML into a document, and stops at the first value that is past a limit."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from controller.files.document import Row, Table, Word
from controller.files.problems import InputError, Problem
from controller.files.text import read_text

MOST_VALUES = 100_000
MOST_DEPTH = 20

_Value = Word | Table | Row


def read_document(path: Path, problems: list[Problem]) -> Table:
    return parse_document(read_text(path), str(path), problems)


def parse_document(text: str, file: str, problems: list[Problem]) -> Table:
    """Parses YAML text. Adds the mistakes that can be read past to `problems`, and raises the others."""
    try:
        reader = _Reader(file, YAML(typ="base").parse(text))
    except YAMLError:  # the parser in C is much quicker, but knows only YAML 1.1, which has no [COM?]
        try:
            reader = _Reader(file, YAML(typ="base", pure=True).parse(text))
        except YAMLError as error:
            raise InputError(*_syntax_problems(file, text, error)) from None
    if not isinstance(reader.root, Table):
        raise InputError(Problem("must hold settings of the form `name: value`", file, 1))
    problems += reader.problems
    return reader.root


def _syntax_problems(file: str, text: str, error: YAMLError) -> list[Problem]:
    if not isinstance(error, MarkedYAMLError) or error.problem_mark is None:
        return [Problem(f"is not valid YAML: {str(error).splitlines()[0]}", file)]
    wrong_line = error.problem_mark.line + 1
    problems = list(_odd_spaces(file, text, wrong_line))
    if not any(problem.line <= wrong_line for problem in problems):
        began = f" ({error.context} from line {error.context_mark.line + 1})" if error.context_mark else ""
        hint = "; is it indented as far as the lines beside it?" if "<block" in str(error.problem) else ""
        problems.append(Problem(f"is not valid YAML: {error.problem}{began}{hint}", file, wrong_line))
    return problems


def _odd_spaces(file: str, text: str, wrong_line: int) -> Iterator[Problem]:
    """Finds tabs and no-break spaces: anywhere in the line that failed, and elsewhere before or just after a key."""
    for number, line in enumerate(text.split("\n"), start=1):
        before = r".*" if number == wrong_line else r" *([\w./-]+:)?"
        for space, name in (("\t", "a tab"), ("\xa0", "a no-break space")):
            if re.match(before + space, line):
                yield Problem(f"has {name}; use plain spaces", file, number)


class _Anchored(NamedTuple):
    """A value that an alias may repeat, and what each repetition counts against the limits."""

    value: _Value
    size: int  # the number of values in it
    levels: int


class _Reader:
    """Builds one document from the YAML parser's events, and counts them against the limits."""

    def __init__(self, file: str, stream: Iterator[events.Event]) -> None:
        self.problems: list[Problem] = []
        self._file, self._stream = file, stream
        self._count = self._deepest = 0
        self._anchored: dict[str, _Anchored] = {}
        self.root: _Value | None = None
        for event in stream:
            if isinstance(event, events.NodeEvent):
                if self.root is not None:
                    raise self._refusal("starts a second document; take the line with --- out", event)
                self.root = self._value(event, 0)

    def _refusal(self, cause: str, event: events.Event) -> InputError:
        return InputError(Problem(cause, self._file, event.start_mark.line + 1))

    def _admit(self, event: events.Event, values: int, depth: int) -> None:
        self._count += values
        if depth > self._deepest:
            self._deepest = depth
        if self._count > MOST_VALUES:
            raise self._refusal(f"has more than {MOST_VALUES:,} values", event)
        if depth > MOST_DEPTH:
            raise self._refusal(f"is nested deeper than {MOST_DEPTH} levels", event)

    def _value(self, event: events.NodeEvent, depth: int) -> _Value:
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchored:
                raise self._refusal(f"*{event.anchor} needs an &{event.anchor} that ends before it", event)
            anchored = self._anchored[event.anchor]
            self._admit(event, anchored.size, depth + anchored.levels)
            return anchored.value
        if not event.anchor:
            return self._written_out(event, depth)
        count_before, deepest_before = self._count, self._deepest
        self._deepest = 0
        value = self._written_out(event, depth)
        self._anchored[event.anchor] = _Anchored(value, self._count - count_before, self._deepest - depth)
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _written_out(self, event: events.NodeEvent, depth: int) -> _Value:
        self._admit(event, 1 if depth else 0, depth)  # the document itself does not count as a value
        value: _Value
        if isinstance(event, events.ScalarEvent):
            value = Word(event.value)
        elif isinstance(event, events.SequenceStartEvent):
            value = Row(self._value(item, depth + 1) for item in self._inside())
        else:
            value = self._table(depth + 1)
        return value.placed(self._file, event.start_mark.line + 1)

    def _inside(self) -> Iterator[events.NodeEvent]:
        while isinstance(event := next(self._stream), events.NodeEvent):
            yield event

    def _table(self, depth: int) -> Table:
        table = Table()
        inside = self._inside()
        last_key: Word | None = None
        last_end = 0  # where the value of `last_key` ends in the text
        for key_event in inside:
            key = self._value(key_event, depth)
            value_event = next(inside)
            value = self._value(value_event, depth)
            is_bare_after_comma = not value and key_event.start_mark.index == last_end + 1
            if not isinstance(key, Word):
                self.problems.append(key.problem("a name is expected before the colon"))
            elif is_bare_after_comma and last_key is not None and _is_decimal(number := f"{table[last_key]},{key}"):
                # Between braces, YAML takes the comma in `1,5 s` for the start of another entry.
                table[last_key] = key.respelt(number)
            elif key in table:
                self.problems.append(key.problem(f"'{key}' stands twice; keep one"))
            else:
                table[key] = value
                last_key, last_end = key, value_event.end_mark.index
        return table


def _is_decimal(text: str) -> bool:
    return bool(re.fullmatch(r"\d+,\d+ *[a-zA-Z]*", text))
