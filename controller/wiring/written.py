"""A wiring file as it is written, for those who change it."""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from controller.files.parsing import parse_document
from controller.files.problems import InputError, Problem
from controller.files.rewriting import plain, rewritten
from controller.files.saving import encoded_like, save
from controller.files.text import decoded, read_bytes
from controller.station.station import Station
from controller.wiring.files import load_wiring
from controller.wiring.wiring import Pin
from firmware_bridge import pinout

Entry = dict[str, Any]


def key_of(table: Entry, setting: str) -> str:
    """The key under which a table has a setting, which may be written in any letter case."""
    return next((key for key in table if key.lower() == setting.lower()), setting)


class Mention(NamedTuple):
    """One place in the file that names a pin."""

    pin: Pin
    element: str
    entry: Entry  # the output or input that it belongs to
    holder: Any  # the table or list in which it stands
    key: str | int


class WrittenWiring:
    """A wiring file as plain `tables` that can be changed at will. What is not changed keeps its text and comments."""

    def __init__(self, path: Path, data: bytes | None = None) -> None:
        self.path = path
        self._data = read_bytes(path) if data is None else data
        self._text = decoded(self._data, str(path))
        problems: list[Problem] = []
        self.tables: Entry = plain(parse_document(self._text, str(path), problems))
        if problems:
            raise InputError(*problems)

    def table(self, name: str) -> Entry:
        """Gives one of the file's tables, and adds it if it is missing or blank."""
        key = key_of(self.tables, name)
        table = self.tables[key] = self.tables.get(key) or {}
        if not isinstance(table, dict):
            raise InputError(Problem(f"'{key}' must hold entries of the form `name: value`", str(self.path)))
        return table

    def setting(self, board: str, name: str) -> str:
        entry = self.table("boards")[board]
        return str(entry.get(key_of(entry, name), "")) if isinstance(entry, dict) else ""

    def mentions(self) -> Iterator[Mention]:
        for name in ("outputs", "inputs", "trains"):
            table = self.tables.get(key_of(self.tables, name))
            if not isinstance(table, dict):
                continue
            for element, written in table.items():
                entries = written if isinstance(written, list) else [written]
                for entry in entries:
                    yield from self._mentions_in(entry, element, entry)

    def _mentions_in(self, holder: Any, element: str, entry: Entry) -> Iterator[Mention]:
        """Finds the pins in one part of an entry, however deep they stand."""
        if not isinstance(holder, dict | list):
            return
        items = holder.items() if isinstance(holder, dict) else enumerate(holder)
        for key, value in items:
            if not isinstance(value, str):
                yield from self._mentions_in(value, element, entry)
                continue
            board, _, pin = value.rpartition(".")
            if board in self.table("boards"):
                spelt = pinout.spelling(self.setting(board, "kind").lower(), pin)
                yield Mention(Pin(board, spelt or pin), element, entry, holder, key)

    def as_bytes(self) -> bytes:
        return encoded_like(self._data, rewritten(self._text, self.tables, str(self.path)))

    def checked(self, station: Station) -> bytes:
        """Gives the file as it would be saved, or raises the problems that `check` would find in it."""
        data = self.as_bytes()
        with tempfile.TemporaryDirectory() as scratch:
            draft = Path(scratch, "wiring.yaml")
            draft.write_bytes(data)
            try:
                load_wiring(station, draft)
            except InputError as error:
                raise InputError(*(replace(each, file=str(self.path)) for each in error.problems)) from None
        return data

    def save(self, station: Station) -> None:
        save(self.path, self.checked(station))
