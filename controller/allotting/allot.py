"""Brings a wiring up to date with its station. A pin that is in use stays as it is."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple, get_args

from controller.allotting import needs
from controller.allotting.kit import Kit
from controller.allotting.stock import Stock
from controller.station.station import Station
from controller.track.plan import POWER
from controller.wiring.drives import LOCK
from controller.wiring.written import Entry, WrittenWiring, key_of

_BLANK = b"""# Pulse widths are in microseconds; find yours on the panel's Pins page.
# Relay modules have opto-couplers, with the JD-VCC jumper off. 'seinhuis sheet' draws the circuits.
version: 1
"""
_ALWAYS_THERE = ("halt", "resume", POWER, "order.button")


class Allotment(NamedTuple):
    """The new wiring file, and in sentences what is different in it."""

    data: bytes
    changes: list[str]


def allot(station: Station, kit: Kit, path: Path, before: bytes | None) -> Allotment:
    """Returns the wiring file `before`, or a new one, with pins for all that the station needs and for no more."""
    written = WrittenWiring(path, before or _BLANK)
    written.table("boards")
    changes = list(_drop_what_is_gone(station, written))
    outputs, inputs = written.table("outputs"), written.table("inputs")
    stock = Stock(written, kit)
    left_alone = {name for table in ("undetected", "emulated") for name in _listed(written, table)}
    if "all" in left_alone:
        left_alone.update(station.model.elements)

    def is_missing(name: str, table: Entry) -> bool:
        names = station.plan.moved_with(name)
        return name not in left_alone and table.keys().isdisjoint(names)

    new_outputs = {name: each for name, each in needs.outputs(station, kit).items() if is_missing(name, outputs)}
    new_inputs = {name: each for name, each in needs.inputs(station, kit).items() if is_missing(name, inputs)}
    sockets = sorted(needs.sockets([new_outputs, new_inputs]), key=lambda each: get_args(needs.Use).index(each.use))
    for socket in sockets:
        socket.pin = stock.take(socket.use)
    outputs |= {name: each if len(each) > 1 else each[0] for name, each in new_outputs.items()}
    inputs |= new_inputs
    changes += stock.said
    changes.append(f"Allotted {len(sockets)} pins." if sockets else "No pin had to be added.")
    return Allotment(written.checked(station), changes)


def _listed(written: WrittenWiring, table: str) -> list[str]:
    names = written.tables.get(key_of(written.tables, table), [])
    return [str(name) for name in (names if isinstance(names, list) else [names])]


def _drop_what_is_gone(station: Station, written: WrittenWiring) -> Iterator[str]:
    """Drops the entries of elements that are gone or have changed kind, and says which wires come off."""
    known = {*station.model.elements, *_ALWAYS_THERE, *(f"stop.{signal.name}" for signal in station.plan.signals)}
    mentions = list(written.mentions())
    for table in (written.table("outputs"), written.table("inputs")):
        for name, entries in list(table.items()):
            is_gone = name.removeprefix(LOCK) not in known
            element = station.model.elements.get(name)
            if is_gone or (element and not _suits(element.values, entries)):
                del table[name]
                why = "is no longer in the station" if is_gone else "has become another kind, and is wired anew"
                if pins := ", ".join(str(each.pin) for each in mentions if each.element == name):
                    yield f"{name} {why}, so take its wire off {pins}."


def _suits(values: Collection[str], entries: Any) -> bool:
    """Says whether what is written for an element speaks of the values that the element has now."""
    known = {value.lower() for value in values}
    for entry in entries if isinstance(entries, list) else [entries]:
        if not isinstance(entry, dict):
            continue
        for setting, said in entry.items():
            named = {str(each).lower() for each in ([said] if isinstance(said, str) else said)}
            if setting.lower() in ("positions", "aspects") and named != known:
                return False
            if setting.lower() in ("when", "flash", "contacts") and not named <= known:
                return False
    return True
