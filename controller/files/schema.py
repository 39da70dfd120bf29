"""The building blocks of the file schemas."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    GetJsonSchemaHandler,
    ModelWrapValidatorHandler,
    PlainValidator,
    PrivateAttr,
    ValidationInfo,
    model_validator,
)
from pydantic_core import CoreSchema

from controller.files.document import Row, Table, Word
from controller.files.problems import Correction, InputError, Problem

# These values may be written in any letter case.
_FIXED_WORDS = {"normal", "reverse", "left", "right", "free", "blocked"}
_FIXED_WORDS |= {"stop", "proceed", "caution", "sight", "branch"}
_FIXED_WORDS |= {"on", "off", "open", "closed", "up", "down", "in", "out", "set", "held", "idle", "warning", "all"}
_FIXED_WORDS |= {"box", "frame", "lock", "cabinet", "instrument", "train", "hand", "locked", "red", "white", "green"}
_SECONDS_IN = {"ms": 0.001, "s": 1, "min": 60, "h": 3600}


@dataclass
class Context:
    """What is known while one document is validated."""

    document: Table
    settings: dict[int, Iterable[str]] = field(default_factory=dict)  # what each table may hold, by its id


class UnknownNameError(ValueError):
    """A value is none of the names that its setting allows."""

    def __init__(self, word: Word, what: str, known: Iterable[str]) -> None:
        super().__init__(word)
        self.word, self.what, self.known = word, what, known


class NoUnitError(ValueError):
    """A duration was written as a bare number."""


class Spec(BaseModel):
    """A table in a file."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)
    _place: Table = PrivateAttr(default_factory=Table)

    @model_validator(mode="wrap")
    @classmethod
    def _remember_place(cls, data: Any, build: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        if isinstance(data, Table):
            _fold_case(cls, data)
        if isinstance(info.context, Context):
            info.context.settings[id(data)] = [each.alias or name for name, each in cls.model_fields.items()]
        spec = build(data)
        if isinstance(data, Table):
            spec._place = data
        return spec

    def problem(self, cause: str, correction: Correction | None = None) -> Problem:
        return self._place.problem(cause, correction)

    def own_entries(self, setting: str) -> list[str]:
        """Returns the entries of a table that stand in this very file, and not in one that it extends."""
        table = self._place.get(setting)
        keys = table if isinstance(table, Table) else ()
        return [str(key) for key in keys if isinstance(key, Word) and key.file == self._place.file]

    def correction(self, wrong: tuple[float, float], meant: tuple[float, float]) -> Correction | None:
        """Returns the correction of a position that is written in this table, or None if it is not written here."""
        rows = (row for row in self._place.values() if isinstance(row, Row))
        written = next((row for row in rows if _numbers(row) == wrong), None)
        return Correction(written, list(meant)) if written else None


def _numbers(row: Row) -> tuple[float, ...] | None:
    try:
        return tuple(map(float, row))
    except (TypeError, ValueError):
        return None


def _fold_case(kind: type[BaseModel], table: Table) -> None:
    """Puts settings and their fixed words in lower case, so that any case is accepted. Names keep theirs."""
    for key in [key for key in table if key != key.lower() and key.lower() in kind.model_fields]:
        if isinstance(key, Word) and key.lower() not in table:
            table[key.respelt(key.lower())] = table.pop(key)
    for key, value in table.items():
        if key in kind.model_fields and "Literal[" in str(kind.model_fields[key].annotation):
            if isinstance(value, Word):
                table[key] = value.respelt(value.lower())
            elif isinstance(value, list):
                value[:] = [each.respelt(each.lower()) if isinstance(each, Word) else each for each in value]


def _value(value: object) -> Word:
    name = _name(value)
    return name.respelt(name.lower()) if name.lower() in _FIXED_WORDS else name


def _name(value: object) -> Word:
    if not isinstance(value, str) or not re.fullmatch(r"\w[\w./-]{0,63}", value):
        raise ValueError(f"{value!r} is no name: use letters, digits, and . / - _ without spaces")
    return value if isinstance(value, Word) else Word(value)


def listed(name: Word, table: str, what: str, info: ValidationInfo) -> Word:
    """Returns the name if it stands under `table` in the same file, and raises an error otherwise."""
    entries = info.context.document.get(table) if isinstance(info.context, Context) else None
    known = entries if isinstance(entries, dict) else {}
    if name not in known:
        raise UnknownNameError(name, what, known)
    return name


def refers_to(table: str, what: str, parts: Collection[str] = ()) -> PlainValidator:
    """Validates a name from `table`, which may be followed by a full stop and one of the `parts`."""

    def check(value: object, info: ValidationInfo) -> Word:
        name = _name(value)
        whole, _, part = name.rpartition(".")
        with suppress(UnknownNameError):
            if part in parts and listed(name.respelt(whole), table, what, info):
                return name
        return listed(name, table, what, info)

    return PlainValidator(check, json_schema_input_type=str | float)


def _seconds(value: object) -> float:
    match = re.fullmatch(r"(\d{1,7}(?:[.,]\d+)?) *(ms|s|min|h)", str(value).strip().lower())
    if not match:
        raise NoUnitError(f"{value!r} is no duration: give a number and a unit, as in 500 ms, 15 s or 2 min")
    number, unit = match.groups()
    return float(number.replace(",", ".")) * _SECONDS_IN[unit]


def parse_duration(text: str) -> float:
    try:
        return _seconds(text)
    except ValueError as error:
        raise InputError(str(error)) from None


def _version(value: object) -> int:
    if value != "1":
        raise ValueError(f"this seinhuis reads version 1, not {value!r}; a newer seinhuis may read it")
    return 1


class _OrOne:
    """Tells an editor that a single item may stand for a list of one."""

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        many = handler(schema)
        return {"anyOf": [many, many["items"]]}


Item = TypeVar("Item")
Name = Annotated[Word, PlainValidator(_name, json_schema_input_type=str | float)]
# A value is one that an element can have, or a name where that may stand instead.
Value = Annotated[Word, PlainValidator(_value, json_schema_input_type=str | float)]
Duration = Annotated[float, PlainValidator(_seconds, json_schema_input_type=str)]
Version = Annotated[int, PlainValidator(_version, json_schema_input_type=Literal[1])]
OneOrMore = Annotated[
    list[Item], BeforeValidator(lambda value: value if isinstance(value, list) else [value]), _OrOne()
]
