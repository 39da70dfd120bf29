"""The building blocks of the file schemas, and validation that reports every mistake by line."""

import re
from collections.abc import Iterable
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
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic_core import CoreSchema, ErrorDetails

from controller.files.document import Placed, Table, Word
from controller.files.problems import InputError, Problem, unknown

_VALUES = {"normal", "reverse", "left", "right", "stop", "proceed", "caution", "sight", "branch", "free", "blocked"}
_VALUES |= {"on", "off", "open", "closed", "up", "down", "in", "out", "set", "held", "idle", "warning", "all"}
_VALUES |= {"box", "frame", "lock", "cabinet", "instrument", "train", "hand", "locked", "red", "white", "green"}


@dataclass
class _Context:
    document: Table
    settings: dict[int, Iterable[str]] = field(default_factory=dict)  # what each table may hold, by its id


class Spec(BaseModel):
    """A table in a file."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)
    _place: Placed = PrivateAttr(default_factory=Placed)

    @model_validator(mode="wrap")
    @classmethod
    def _remember_place(cls, data: Any, build: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        if isinstance(data, Table):
            _fold_case(cls, data)
        if isinstance(info.context, _Context):
            info.context.settings[id(data)] = [f.alias or name for name, f in cls.model_fields.items()]
        spec = build(data)
        if isinstance(data, Placed):
            spec._place = data
        return spec

    def problem(self, cause: str) -> Problem:
        return self._place.problem(cause)


def _fold_case(kind: type[BaseModel], table: Table) -> None:
    """Settings and their fixed words may be written in any letter case. Names may not."""
    for key in [key for key in table if key != key.lower() and key.lower() in kind.model_fields]:
        if isinstance(key, Word) and key.lower() not in table:
            table[key.folded()] = table.pop(key)
    for key, value in table.items():
        if key in kind.model_fields and "Literal[" in str(kind.model_fields[key].annotation):
            if isinstance(value, Word):
                table[key] = value.folded()
            elif isinstance(value, list):
                value[:] = [each.folded() if isinstance(each, Word) else each for each in value]


def _value(value: object) -> Word:
    name = _name(value)
    return name.folded() if name.lower() in _VALUES else name


def _name(value: object) -> Word:
    if not isinstance(value, str) or not re.fullmatch(r"\w[\w./-]{0,63}", value):
        raise ValueError(f"{value!r} is no name: use letters, digits, and . / - _ without spaces")
    return value if isinstance(value, Word) else Word(value)


def refers_to(table: str, what: str) -> PlainValidator:
    """Marks a name that must be listed under `table` in the same file."""

    def check(value: object, info: ValidationInfo) -> Word:
        name = _name(value)
        listed = info.context.document.get(table) if isinstance(info.context, _Context) else None
        known = listed if isinstance(listed, dict) else {}
        if name not in known:
            raise ValueError(unknown(what, name, known))
        return name

    return PlainValidator(check, json_schema_input_type=str | float)


def _seconds(value: object) -> float:
    match = re.fullmatch(r"(\d{1,7}(?:[.,]\d+)?) *(ms|s|min|h)", str(value).strip().lower())
    if not match:
        raise ValueError(f"{value!r} is no duration: give a number and a unit, as in 500 ms, 15 s or 2 min")
    return float(match[1].replace(",", ".")) * {"ms": 0.001, "s": 1, "min": 60, "h": 3600}[match[2]]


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
        listed = handler(schema)
        return {"anyOf": [listed, listed["items"]]}


Item = TypeVar("Item")
Name = Annotated[Word, PlainValidator(_name, json_schema_input_type=str | float)]
Value = Annotated[
    Word, PlainValidator(_value, json_schema_input_type=str | float)
]  # of an element, or a name where that may stand instead
Duration = Annotated[float, PlainValidator(_seconds, json_schema_input_type=str)]
Version = Annotated[int, PlainValidator(_version, json_schema_input_type=Literal[1])]
OneOrMore = Annotated[
    list[Item], BeforeValidator(lambda value: value if isinstance(value, list) else [value]), _OrOne()
]

SpecKind = TypeVar("SpecKind", bound=Spec)


def validate(kind: type[SpecKind], document: Table) -> SpecKind:
    context = _Context(document)
    try:
        return kind.model_validate(document, context=context)
    except ValidationError as error:
        raise InputError(*(_explain(detail, context) for detail in error.errors())) from None


def _explain(error: ErrorDetails, context: _Context) -> Problem:
    parent: Any = None
    here: Any = context.document
    place: Placed = here
    for part in error["loc"]:
        if isinstance(here, dict) and part in here:
            place = next(key for key in here if key == part)
            parent, here = here, here[part]
            place = place if here.file == place.file else here  # it may come from a file that extends this one
        elif isinstance(here, list) and isinstance(part, int) and part < len(here):
            parent, here = here, here[part]
            place = here
    names = [part for part in error["loc"] if isinstance(part, str) and part != "[key]"]
    last = names[-1] if names else "the file"
    match error["type"]:
        case "extra_forbidden":
            cause = unknown("setting", last, context.settings.get(id(parent), ()))
        case "missing" if isinstance(error["loc"][-1], str):
            cause = f"'{last}' is missing" + (f" from '{names[-2]}'" if len(names) > 1 else "")
        case "literal_error":
            cause = unknown(last, str(here), re.findall(r"'([^']*)'", error["ctx"]["expected"]))
        case "value_error":
            cause = f"{last}: {error['ctx']['error']}"
        case "model_type" | "dict_type":
            cause = f"{last}: expected settings of the form `name: value`"
        case "missing" | "tuple_type":
            cause = f"{last}: expected a position such as [12, 0]"
        case _:
            cause = f"{last}: {error['msg'].lower()}" + (f", not {here!r}" if isinstance(here, str) else "")
    return place.problem(cause)
