"""Changes what a YAML text says, and leaves every other character as it was: comments, order and spacing."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from typing import Any, NamedTuple

from ruamel.yaml import YAML, events

from controller.files.parsing import parse_document
from controller.files.problems import InputError, Problem

_UNQUOTED = re.compile(r"[\w/(][\w./*()+ -]*|-\d[\d.]*")
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")
_WIDEST = 120


def plain(part: Any) -> Any:
    """Copies a document, or a part of one, so that nothing in it is shared and every number is text."""
    if isinstance(part, dict):
        return {str(key): plain(value) for key, value in part.items()}
    if isinstance(part, list | tuple):
        return [plain(item) for item in part]
    if isinstance(part, bool):
        return str(part).lower()
    if isinstance(part, float):
        return f"{part + 0:.12g}"  # adding 0 turns -0.0 into 0.0
    return str(part)


def rewritten(text: str, wanted: dict[str, Any], file: str) -> str:
    """Returns the text, changed so that it says `wanted`. Raises an error that names `file` if that fails."""
    wanted = plain(wanted)
    before = plain(parse_document(text, file, []))
    if wanted == before:
        return text
    text = text if text.endswith("\n") else f"{text}\n"
    stream = iter(YAML(typ="base", pure=True).parse(text.replace("\t", " ")))
    root = _span(text, next(event for event in stream if isinstance(event, events.NodeEvent)), stream)
    start, end, middle = _Writer(text).collection(root, before, wanted, depth=0)
    result = text[:start] + middle + text[end:]
    try:
        is_right = plain(parse_document(result, file, [])) == wanted
    except InputError:
        is_right = False
    if not is_right:
        cause = "cannot take this change without changing more; if it shares a part by an alias, write that out"
        raise InputError(Problem(cause, file))
    return result


def in_flow(value: Any) -> str:
    """Writes a value on one line, in YAML's flow style."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{in_flow(key)}: {in_flow(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(in_flow, value)) + "]"
    if _UNQUOTED.fullmatch(value) and not value.endswith(" "):
        return str(value)
    return _UNPRINTABLE.sub(lambda odd: f"\\u{ord(odd[0]):04x}", json.dumps(value, ensure_ascii=False))


def _entry_lines(key: str, value: Any, indent: str, depth: int) -> str:
    """Writes a new entry. A table at the top gets a line for each entry; the rest is spread out only if too long."""
    line = f"{indent}{in_flow(key)}: {in_flow(value)}\n"
    if isinstance(value, dict) and value and (depth == 0 or len(line) > _WIDEST):
        inner = (_entry_lines(name, each, f"{indent}  ", depth + 1) for name, each in value.items())
        blank_line = "\n" if depth == 0 else ""
        return f"{blank_line}{indent}{in_flow(key)}:\n" + "".join(inner)
    if isinstance(value, list) and len(line) > _WIDEST:
        return f"{indent}{in_flow(key)}:\n" + "".join(f"{indent}  - {in_flow(each)}\n" for each in value)
    return line


@dataclass
class _Span:
    """Where one value stands in the text."""

    start: int
    end: int
    is_block: bool = False
    entries: list["_Entry"] = field(default_factory=list)


class _Entry(NamedTuple):
    """Where one entry of a table, or one item of a list, stands in the text."""

    key: _Span | None  # an item of a list has none
    value: _Span


def _span(text: str, event: events.Event, stream: Iterator[events.Event]) -> _Span:
    """Reads the value that begins with `event`, and notes where it and all its parts stand."""
    span = _Span(event.start_mark.index, event.end_mark.index)
    if not isinstance(event, events.CollectionStartEvent):
        return span
    while isinstance(inner := next(stream), events.NodeEvent):
        if isinstance(event, events.MappingStartEvent):
            key = _span(text, inner, stream)
            value = _span(text, next(stream), stream)
            if value.start == value.end:  # the parser puts a blank value wherever the next thing begins
                value.start = value.end = key.end + 1
            span.entries.append(_Entry(key, value))
        else:
            span.entries.append(_Entry(None, _span(text, inner, stream)))
    span.is_block = not event.flow_style
    if span.is_block and isinstance(event, events.SequenceStartEvent):  # the parser may start a list behind its dash
        span.start = text.rindex("-", 0, span.entries[0].value.start)
    span.end = span.entries[-1].value.end if span.is_block else inner.end_mark.index
    return span


class _Pairing(NamedTuple):
    """How the entries of an old table or list answer to those of the new one. A list's keys are its indexes."""

    keys: list[Any]  # for each old entry the key that it has now, or None if it is gone
    added: list[Any]  # the keys of the new entries
    place: int  # the number of old entries that come before the new ones


def _pair_lists(old: list[Any], new: list[Any]) -> _Pairing:
    """Pairs the items that both lists end with, and then the others from the start."""
    pairs_from_the_end = zip(reversed(old), reversed(new), strict=False)
    tail = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs_from_the_end)))
    old_head, new_head = len(old) - tail, len(new) - tail
    head = [place if place < new_head else None for place in range(old_head)]
    return _Pairing([*head, *range(new_head, len(new))], added=list(range(old_head, new_head)), place=old_head)


def _pair_tables(old: dict[str, Any], new: dict[str, Any]) -> _Pairing:
    """Pairs the entries by key. If just one key has made way for another, its entry is taken as renamed."""
    displaced = [old_key for old_key, new_key in zip(old, new, strict=False) if old_key != new_key]
    if len(old) == len(new) and len(displaced) == 1 and displaced[0] not in new:
        return _Pairing(list(new), added=[], place=len(old))
    keys = [key if key in new else None for key in old]
    return _Pairing(keys, added=[key for key in new if key not in old], place=len(old))


class _Row(NamedTuple):
    """The stretch of text that one entry takes, in a block up to the line's end, and the text that replaces it."""

    start: int
    end: int
    written: str | None  # None if the entry goes
    comment: str = ""  # the comment behind the entry, if it is to stay when the entry goes


class _Writer:
    """The writer of the new text, which reuses each part of the old text that still says the right thing."""

    def __init__(self, text: str) -> None:
        self._text = text

    def collection(self, span: _Span, old: Any, new: Any, depth: int) -> tuple[int, int, str]:
        """Rewrites a table or a list. Returns the start and end of the stretch to replace, and what comes there."""
        keys, added, place = _pair_lists(old, new) if isinstance(old, list) else _pair_tables(old, new)
        line_start = self._start_of_line(span.start)
        follows_a_dash = span.is_block and bool(self._text[line_start : span.start].strip())
        was_mended = len(old) != len(span.entries)  # by the reader, as for a decimal comma
        if was_mended or (follows_a_dash and (keys[0] is None or place == 0)):
            return span.start, span.end, in_flow(new)
        rows = list(self._rows(span, old, new, keys, depth))
        if not span.is_block:
            if isinstance(new, list):
                more = [in_flow(new[key]) for key in added]
            else:
                more = [f"{in_flow(key)}: {in_flow(new[key])}" for key in added]
            return rows[0].start, rows[-1].end, self._flow(rows, more, place)
        indent = " " * (span.start - line_start)
        if isinstance(new, list):
            lines = [f"{indent}- {in_flow(new[key])}\n" for key in added]
        else:
            lines = [_entry_lines(key, new[key], indent, depth) for key in added]
        first = span.start if follows_a_dash else line_start
        return first, rows[-1].end, self._block(first, rows, indent, "".join(lines), place)

    def _rows(self, span: _Span, old: Any, new: Any, keys: list[Any], depth: int) -> Iterator[_Row]:
        old_entries = old.items() if isinstance(old, dict) else enumerate(old)
        for entry, (old_key, old_value), key in zip(span.entries, old_entries, keys, strict=True):
            start = (entry.key or entry.value).start
            end = self._end_of_line(entry.value.end) if span.is_block else entry.value.end
            written = None if key is None else self._entry(start, end, entry.value, old_value, new[key], depth)
            if written and entry.key and key != old_key:
                written = in_flow(key) + written[entry.key.end - start :]
            comment = self._text[entry.value.end : end].strip() if depth > 1 else ""
            yield _Row(start, end, written, comment)

    def _entry(self, start: int, end: int, value: _Span, old: Any, new: Any, depth: int) -> str:
        """Returns the text from `start` to `end`, with the value in it changed from `old` to `new`."""
        text = self._text
        if old == new:
            return text[start:end]
        if type(old) is type(new) and value.entries and new:
            first, last, middle = self.collection(value, old, new, depth + 1)
            return text[start:first] + middle + text[last:end]
        if depth == 0 and new and isinstance(new, dict) and not value.is_block and text[end - 1] == "\n":
            lines = (_entry_lines(key, each, "  ", 1) for key, each in new.items())
            return text[start : value.start].rstrip() + text[value.end : end] + "".join(lines)
        if value.is_block and start != value.start:  # the new value goes on the line of its key, before any comment
            key, colon, rest = text[start : self._start_of_line(value.start)].partition(":")
            return f"{key}{colon} {in_flow(new)}{rest}"
        space = " " if value.start == value.end else ""  # a blank value stands right behind its colon
        return text[start : value.start] + space + in_flow(new) + text[value.end : end]

    def _block(self, done: int, rows: list[_Row], indent: str, added: str, place: int) -> str:
        """Joins the rows of a block, from the index `done` on. The lines between them are comments, and they stay."""
        parts = []
        for row in rows:
            line_start = max(self._start_of_line(row.start), done)
            part = self._text[done:line_start]
            if row.written:
                part += self._text[line_start : row.start] + row.written
            elif row.comment:
                part += f"{indent}{row.comment}\n"
            parts.append(part)
            done = row.end
        parts.insert(place, added)
        return "".join(parts)

    def _flow(self, rows: list[_Row], added: list[str], place: int) -> str:
        """Joins the rows between brackets or braces, each with the comma and spacing that followed it."""
        gaps = [self._text[row.end : after.start] for row, after in pairwise(rows)]
        entries = [(row.written, gap) for row, gap in zip(rows, [*gaps, ", "], strict=True)]
        entries[place:place] = [(each, ", ") for each in added]
        *others, (last, _) = [(written, gap) for written, gap in entries if written]
        return "".join(written + gap for written, gap in others) + last

    def _start_of_line(self, index: int) -> int:
        return self._text.rfind("\n", 0, index) + 1

    def _end_of_line(self, index: int) -> int:
        return self._text.index("\n", index - 1) + 1
