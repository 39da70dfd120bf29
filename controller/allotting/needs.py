"""The outputs and inputs that a station needs, with their pins left open."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from controller.allotting.kit import Detectors, Kit, Points, Semaphores
from controller.files.document import Word
from controller.station.station import Station
from controller.track.plan import MAIN_FEED, POWER, SLOW, polarity_of
from controller.wiring.written import Entry

# The uses that the fewest pins suit come first, and are allotted first.
Use = Literal["main feed", "servo", "input", "relay", "solenoid", "led", "accessory", "power"]

# A servo's first pulse widths, in microseconds. The builder sets the real ones on the Pins page.
_ARM_DOWN, _ARM_UP = 1300, 1700
_BLADES = (1400, 1600)
_SPAN = (1100, 1900)


@dataclass(eq=False)
class Socket:
    """A placeholder in an entry, for a pin that has yet to be allotted."""

    use: Use
    pin: str = ""

    def __str__(self) -> str:
        return self.pin


def outputs(station: Station, kit: Kit) -> dict[str, list[Entry]]:
    plan, elements = station.plan, station.model.elements
    needed = {name: _signal(station, name, kit) for name in elements if name.startswith("signal.")}
    needed |= {name: _mechanism(station, name, kit) for name in plan.mechanisms}
    for name in (name for name in elements if name.startswith("crossing.")):
        needed[name] = _road(list(elements[name].values), kit)
    needed |= {f"{name}.lights": [_lamp(kit, flash="on")] for name in plan.barriers}
    if kit.is_command_station:
        needed[MAIN_FEED] = [{"power": Socket("power")}]
    else:
        needed[MAIN_FEED] = [_relay("main feed")]
        feeds = [name for name in elements if name.startswith("feed.") and name != MAIN_FEED and kit.stop_sections]
        needed |= {name: [_relay()] for name in (SLOW, *feeds, *map(polarity_of, plan.reversing))}
    return {name: entries for name, entries in needed.items() if entries}


def inputs(station: Station, kit: Kit) -> dict[str, Entry]:
    needed = {section: {"detector": Socket("input"), **_detection(kit)} for section in station.plan.sections}
    if kit.detectors is Detectors.CURRENT and not kit.is_command_station:
        needed[POWER] = {"detector": Socket("input")}
    for name, positions in station.plan.mechanisms.items():
        if kit.point_contacts:
            needed[name] = {"contacts": {position: Socket("input") for position in positions}}
        elif not kit.is_command_station:
            needed[name] = {"travel": "1.2 s" if _is_on_the_track(name) else "4.2 s"}
    return needed


def sockets(part: object) -> Iterator[Socket]:
    """Yields the sockets in entries, at any depth."""
    if isinstance(part, Socket):
        yield part
    elif isinstance(part, dict):
        yield from sockets(list(part.values()))
    elif isinstance(part, list):
        for inner in part:
            yield from sockets(inner)


def _detection(kit: Kit) -> Entry:
    if kit.detectors is Detectors.OPTICAL:
        return {"needs_power": False}
    return {"bleed_resistor": True} if kit.stop_sections and not kit.is_command_station else {}


def _is_on_the_track(mechanism: str) -> bool:
    """Says whether a mechanism is a point or a derailer, as against a bridge or barriers."""
    return mechanism.startswith(("point.", "derailer."))


def _relay(use: Use = "relay", **settings: str) -> Entry:
    return {"relay": Socket(use), "active": "low", **settings}


def _lamp(kit: Kit, **settings: Any) -> Entry:
    """Returns the entry for a lamp. On a decoder it is only switched on, since a decoder does its own flashing."""
    if kit.is_command_station:
        return {"accessory": Socket("accessory"), "when": settings.get("when") or settings["flash"]}
    return {"led": Socket("led"), **settings}


def _servo(positions: dict[str, int], **settings: Any) -> Entry:
    return {"servo": Socket("servo"), "positions": positions, **settings}


def _signal(station: Station, name: str, kit: Kit) -> list[Entry]:
    aspects = list(station.model.elements[name].values)
    others = aspects[1:]  # than the aspect at rest
    spec = station.spec.signals.get(Word(name.removeprefix("signal.")))
    groups = (each for each in station.spec.signals.values() if each.kind == "group")
    is_in_a_group = any(name == f"signal.{member}" for group in groups for member in group.of)
    if spec and (spec.kind == "board" or is_in_a_group):
        return []
    is_semaphore = spec is not None and spec.kind in ("home", "distant", "group")
    if is_semaphore and kit.semaphores is Semaphores.NONE:
        return []
    if kit.is_command_station or not spec:  # a neighbour's signal is one lamp in the fiddle yard
        return [_lamp(kit, when=others[0] if len(others) == 1 else others)]
    if is_semaphore and kit.semaphores is Semaphores.SERVO:
        return _arms(aspects, kit)
    lamps = {aspect: _lamp(kit, when=aspect) for aspect in aspects if aspect != "sight"}
    if "sight" in others:
        lamps.setdefault("caution", _lamp(kit))["flash"] = "sight"
    return list(lamps.values())


def _arms(aspects: list[str], kit: Kit) -> list[Entry]:
    """Returns a servo for each arm of a semaphore, and a lamp for calling on."""

    def arm(*raised_for: str) -> Entry:
        positions = {aspect: _ARM_UP if aspect in raised_for else _ARM_DOWN for aspect in aspects}
        return _servo(positions, time="600 ms", bounce=True)

    entries = [arm("proceed")]
    if "branch" in aspects:  # the distant of a junction has a second arm, which rises alone for the branch
        entries.append(arm("proceed", "branch"))
    if "sight" in aspects:
        entries.append(_lamp(kit, flash="sight"))
    return entries


def _mechanism(station: Station, name: str, kit: Kit) -> list[Entry]:
    positions = station.plan.mechanisms[name]
    if kit.is_command_station:
        slow = {} if _is_on_the_track(name) else {"time": "4 s"}
        return [{"accessory": Socket("accessory"), **slow}]
    if not _is_on_the_track(name):
        return [_servo(dict(zip(positions, _SPAN, strict=True)), time="4 s")]
    if kit.points is Points.RELAY:
        return [_relay()]
    frog = [_relay(when=positions[1])] if kit.frogs and name.startswith("point.") else []
    if kit.points is Points.COILS:
        return [*({"solenoid": Socket("solenoid"), "active": "high", "when": each} for each in positions), *frog]
    return [_servo(dict(zip(positions, _BLADES, strict=True))), *frog]


def _road(values: list[str], kit: Kit) -> list[Entry]:
    """Returns the outputs of a crossing's lights, which flash by turns, or of an ahob's booms, another element."""
    if kit.is_command_station:
        return [_lamp(kit, when=values[1:])]
    if "warning" not in values:
        return [_servo(dict(zip(values, _SPAN, strict=True)), time="2 s")]
    return [_lamp(kit, flash=values[1:]), _lamp(kit, flash=values[1:], opposite=True)]
