"""Turns the outputs of a wiring file into drives."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass

from controller.files.document import Word
from controller.files.problems import unknown
from controller.interlocking.conditions import Condition, any_of, is_
from controller.signalling.halt import RUNNING
from controller.signalling.movable import reading, travel
from controller.station.station import Station
from controller.track.plan import MAIN_FEED, Plan, polarity_of
from controller.wiring.pins import Pins
from controller.wiring.schema import OutputSpec, WiringSpec
from controller.wiring.sequence import lie_together
from controller.wiring.wiring import Drive
from firmware_bridge.board import FLASH, FLASH_OPPOSITE, OFF, ON, Aspect, Level, Pulse, Servo
from firmware_bridge.dcc import pins as dcc

LOCK = "lock."
_SETTINGS = {
    "servo": {"positions", "time", "bounce", "hold"},
    "relay": {"active", "when", "flash", "opposite"},
    "led": {"active", "when", "flash", "opposite"},
    "solenoid": {"active", "when", "pulse", "recharge"},
    "motor": {"active", "when", "time"},
    "accessory": {"active", "when", "time", "aspects"},
    "power": set(),
}
_MOVERS = ("servo", "solenoid", "motor", "accessory")
_LAST_DCC_EX_ASPECT = 31
_LONGEST_MOVE, _LONGEST_PULSE = 60.0, 2.0


@dataclass(frozen=True)
class _Shown:
    """Something that an output can show."""

    name: str
    values: Mapping[str, Condition]  # the first is its value at rest
    safe: str | None  # None: it stays as it is


def stays(plan: Plan, element: str) -> bool:
    """It has no safe value to go to, since moving it under a train is what does harm."""
    whole_points = (point.id for point in plan.points.values())
    return element in (*plan.mechanisms, *whole_points, *map(polarity_of, plan.reversing))


def _shown(station: Station, name: str) -> _Shown | None:
    model = station.model
    handle = name.removeprefix(LOCK)
    if handle not in model.elements:
        return None
    values = model.elements[handle].values
    if handle == name:
        safe = model.elements[name].rest
        return _Shown(name, {v: is_(name, v) for v in values}, None if stays(station.plan, name) else safe)
    moves = (~is_(handle, value) & model.allows(f"set {handle} {value}") for value in values)
    free = any_of([*moves, model.allows(f"press {handle}")])
    return _Shown(name, {"locked": ~free, "free": free}, "locked")


def add_all(station: Station, spec: WiringSpec, pins: Pins) -> None:
    for name, outputs in spec.outputs.items():
        shown = _shown(station, str(name))
        if not shown:
            prefix = LOCK if name.startswith(LOCK) else ""
            pins.problems.append(name.unknown("element", (prefix + e for e in station.model.elements)))
            continue
        has_contacts = name in spec.inputs and len(spec.inputs[name].contacts) > 1
        sharers = station.plan.mechanisms.keys() - {name} if name in station.plan.mechanisms else set()
        drives, said = [], set()
        for output in outputs:
            causes = _mistakes(shown, output, has_contacts) or _wrong_board(output, pins)
            pins.problems += [output.problem(f"{name}: {cause}") for cause in causes if cause not in said]
            said.update(causes)
            if not causes:
                drives.append(_drive(shown, output, pins, sharers))
        if name in station.plan.mechanisms and not said:
            causes = [*_cannot_move(shown, drives), *_cannot_share(station, drives, pins.wiring.drives)]
            pins.problems += map(name.problem, causes)
        for drive in drives:
            is_moved_otherwise = any(other.kind in _MOVERS for other in drives)
            drive.is_frog = name.startswith("point.") and drive.kind == "relay" and is_moved_otherwise
        pins.wiring.drives += drives


def _cannot_move(shown: _Shown, drives: list[Drive]) -> Iterator[str]:
    """A coil or a motor moves one way only."""
    for kind in ("solenoid", "motor"):
        reached = {drive.on_for[0] for drive in drives if drive.kind == kind}
        if reached and not any(drive.kind == "servo" for drive in drives):
            for position in shown.values.keys() - reached:
                yield f"{shown.name}: nothing moves it to '{position}'; list a second {kind}, with 'when: {position}'"


def _cannot_share(station: Station, drives: list[Drive], earlier: list[Drive]) -> Iterator[str]:
    """Two mechanisms may hang on one output, as the ends of a crossover do, if they always want the same of it."""
    for ours, theirs in ((ours, theirs) for ours in drives for theirs in earlier if ours.pin == theirs.pin):
        if theirs.element not in station.plan.mechanisms:
            continue  # the pin has been refused already
        taken = f"{ours.pin} is already used for {theirs.element}"
        together = lie_together(station, ours.element, theirs.element)
        if together is None:
            yield f"{taken}; {ours.element} can share it only if one lever or knob always moves both"
        elif ours.channel != theirs.channel or any(_wants(ours, a) != _wants(theirs, b) for a, b in together):
            yield f"{taken}; to share it, give {ours.element} the same settings"


def _wants(drive: Drive, position: str) -> int:
    return drive.positions.get(position, position in drive.on_for)


def _kinds(output: OutputSpec) -> list[str]:
    return [kind for kind in _SETTINGS if getattr(output, kind)]


def _mistakes(shown: _Shown, output: OutputSpec, has_contacts: bool) -> list[str]:
    if len(_kinds(output)) != 1:
        return [f"give exactly one of {', '.join(_SETTINGS)}; for several, make a list"]
    [kind] = _kinds(output)
    causes = [f"a {kind} has no '{each}'" for each in sorted(output.model_fields_set - _SETTINGS[kind] - {kind})]
    named = (*output.when, *output.flash, *output.positions, *output.aspects)
    causes += [unknown("value", value, shown.values) for value in named if value not in shown.values]
    if kind == "servo" and not causes and shown.values.keys() != output.positions.keys():
        causes.append(f"'positions' needs a pulse width for each of: {', '.join(shown.values)}")
    if output.aspects and not causes and (shown.values.keys() != output.aspects.keys() or not shown.safe):
        causes.append(f"'aspects' are for a signal, and need a number for each of: {', '.join(shown.values)}")
    safe_numbers = [number for value, number in output.aspects.items() if value == shown.safe]
    if sum(number in safe_numbers for number in output.aspects.values()) > 1:
        causes.append(f"the aspect for {shown.safe} needs a number of its own")
    if output.aspects and (output.when or output.active):
        causes.append("with 'aspects' there is no 'when' or 'active'")
    if kind == "power" and shown.name != MAIN_FEED:
        causes.append(f"only {MAIN_FEED} is a command station's 'power'")
    if kind in ("relay", "solenoid", "motor") and not output.active:
        causes.append("say whether it is 'active: low' or 'active: high'; most relay modules are low")
    if kind in ("solenoid", "motor") and len(output.when) != 1:
        causes.append(f"a {kind} needs 'when', with the one position that it moves to")
    if kind == "motor" and (shown.safe or not has_contacts):
        causes.append("a motor is for a point or bridge that has both limit switches as 'contacts'")
    if shown.name.startswith(("feed.", LOCK)) and (kind not in ("relay", "led", "power") or shown.safe in output.when):
        causes.append(f"use a relay that is off while it is '{shown.safe}', so that a dead board is safe")
    if shown.name.startswith("polarity.") and kind not in ("relay", "led"):
        causes.append("the polarity is switched by a relay")
    if shown.name.startswith("signal.") and kind == "solenoid":
        causes.append("a solenoid cannot put a signal to stop when the controller fails; use a servo or a relay")
    if max(output.time, output.recharge) > _LONGEST_MOVE or not 0.001 <= output.pulse <= _LONGEST_PULSE:
        causes.append(
            f"a move or a recharge takes at most {_LONGEST_MOVE:g} s, and a pulse 1 ms to {_LONGEST_PULSE:g} s"
        )
    return causes


def _wrong_board(output: OutputSpec, pins: Pins) -> list[str]:
    [kind] = _kinds(output)
    board = output.power or getattr(output, kind).rpartition(".")[0]
    is_station = pins.wiring.boards[board].kind in dcc.KINDS
    if is_station == (kind in ("accessory", "power")):
        if pins.wiring.boards[board].kind == "dccex" and max(output.aspects.values(), default=0) > _LAST_DCC_EX_ASPECT:
            return [f"DCC-EX sends no aspect above {_LAST_DCC_EX_ASPECT}"]
        is_misnamed = output.accessory and not output.accessory.rpartition(".")[2].isdecimal()
        return [f"an accessory is a number, as in {board}.5"] if is_misnamed else []
    if is_station:
        return [f"'{board}' is a command station, so its outputs are an 'accessory' or its 'power'"]
    return [f"'{kind}' is for a command station, and '{board}' is none"]


def _accessory(shown: _Shown, output: OutputSpec, written: Word, pins: Pins, sharers: Container[str]) -> Drive:
    name, (board, _, number) = shown.name, written.rpartition(".")
    if output.aspects:
        aspects = {str(value): aspect for value, aspect in output.aspects.items()}
        extended, safe = written.respelt(f"{board}.{dcc.EXTENDED}{number}"), aspects[shown.safe or ""]
        _, aspect = pins.claim(extended, name, lambda pin: Aspect(pin, safe=safe))
        cases = [(shown.values[value], each) for value, each in aspects.items()]
        return Drive(name, "accessory", board, aspect, cases, positions=aspects)
    # A Z21 sends output 1 for straight and for green. DCC-EX sends it for thrown and for green.
    is_thrown_by_0 = pins.wiring.boards[board].kind == "z21" and not shown.safe
    low = output.active == "low" if output.active else is_thrown_by_0
    on = tuple(map(str, output.when)) or tuple(shown.values)[1:]
    safe_level = None if shown.safe is None else int(shown.safe in on)
    _, level = pins.claim(written, name, lambda pin: Level(pin, low, safe_level), sharers=sharers)
    cases = [(shown.values[value], ON) for value in on]
    return Drive(name, "accessory", board, level, cases, on_for=on, seconds=output.time)


def _drive(shown: _Shown, output: OutputSpec, pins: Pins, sharers: Container[str]) -> Drive:
    [kind] = _kinds(output)
    written: Word = getattr(output, kind)
    if kind == "accessory":
        return _accessory(shown, output, written, pins, sharers)
    if kind == "power":
        board, power = pins.claim(written.respelt(f"{written}.{dcc.POWER_PIN}"), shown.name, Level)
        return Drive(shown.name, kind, board, power, [(shown.values["on"], ON)], on_for=("on",))
    name, low = shown.name, output.active == "low"
    if kind == "servo":
        widths = {str(value): width for value, width in output.positions.items()}
        limits = (min(widths.values()), max(widths.values()), widths.get(shown.safe or ""), round(output.time * 1000))
        habits = (output.bounce, output.hold)
        board, servo = pins.claim(written, name, lambda pin: Servo(pin, *limits, *habits), sharers=sharers)
        cases = [(shown.values[value], width) for value, width in widths.items()]
        return Drive(name, kind, board, servo, cases, positions=widths, seconds=output.time)
    on = list(map(str, output.when)) or ([] if output.flash else list(shown.values)[1:])
    levels = dict.fromkeys(on, ON) | dict.fromkeys(map(str, output.flash), FLASH_OPPOSITE if output.opposite else FLASH)
    cases = [(shown.values[value], level) for value, level in levels.items()]
    if kind == "solenoid":
        milliseconds = round(output.pulse * 1000)
        board, pulse = pins.claim(written, name, lambda pin: Pulse(pin, low, milliseconds), True, sharers)
        return Drive(name, kind, board, pulse, cases, on_for=tuple(on), recharge=output.recharge)
    safe = None if shown.safe is None else levels.get(shown.safe, OFF)
    if kind == "motor":
        on_its_way = ~is_(reading(name), on[0]) & is_(travel(name), "moving") & RUNNING
        cases, safe = [(shown.values[on[0]] & on_its_way, ON)], OFF
    board, level = pins.claim(written, name, lambda pin: Level(pin, low, safe), kind != "led", sharers)
    seconds, flashes_for = output.time if kind == "motor" else 0, frozenset(map(str, output.flash))
    return Drive(name, kind, board, level, cases, on_for=tuple(levels), flashes_for=flashes_for, seconds=seconds)
