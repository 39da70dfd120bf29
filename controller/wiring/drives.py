"""Turns the outputs of a wiring file into drives."""

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product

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

    def cases(self, numbers: Mapping[str, int]) -> list[tuple[Condition, int]]:
        """The cases of a drive that sends these numbers for these values."""
        return [(self.values[value], number) for value, number in numbers.items()]

    def safe_level(self, levels: Mapping[str, int]) -> int | None:
        return None if self.safe is None else levels.get(self.safe, OFF)


def stays(plan: Plan, element: str) -> bool:
    """The element has no safe value and stays as it is, since moving it under a train is what does harm."""
    whole_points = (point.id for point in plan.points.values())
    return element in (*plan.mechanisms, *whole_points, *map(polarity_of, plan.reversing))


def _shown(station: Station, name: str) -> _Shown | None:
    """What an output of this name shows: an element, or with `lock.` before it, whether that handle is free."""
    model = station.model
    handle = name.removeprefix(LOCK)
    if handle not in model.elements:
        return None
    values = model.elements[handle].values
    if handle == name:
        safe = None if stays(station.plan, name) else model.elements[name].rest
        return _Shown(name, {value: is_(name, value) for value in values}, safe)
    moves = (~is_(handle, value) & model.allows(f"set {handle} {value}") for value in values)
    free = any_of([*moves, model.allows(f"press {handle}")])
    return _Shown(name, {"locked": ~free, "free": free}, "locked")


def add_all(station: Station, spec: WiringSpec, pins: Pins) -> None:
    for name, outputs in spec.outputs.items():
        shown = _shown(station, str(name))
        if shown:
            has_contacts = name in spec.inputs and len(spec.inputs[name].contacts) > 1
            pins.wiring.drives += _drives(station, name, shown, outputs, has_contacts, pins)
        else:
            prefix = LOCK if name.startswith(LOCK) else ""
            pins.problems.append(name.unknown("element", (prefix + each for each in station.model.elements)))


def _drives(
    station: Station, name: Word, shown: _Shown, outputs: Iterable[OutputSpec], has_contacts: bool, pins: Pins
) -> list[Drive]:
    """A drive for each output of one element that has no mistake. A mistake that several have is reported once."""
    is_mechanism = name in station.plan.mechanisms
    sharers = station.plan.mechanisms.keys() - {name} if is_mechanism else set()
    drives = []
    reported: set[str] = set()
    for output in outputs:
        causes = _mistakes(shown, output, has_contacts) or _wrong_board(output, pins)
        pins.problems += [output.problem(f"{name}: {cause}") for cause in causes if cause not in reported]
        reported.update(causes)
        if not causes:
            drives.append(_drive(shown, output, pins, sharers))
    if is_mechanism and not reported:
        causes = [*_cannot_move(shown, drives), *_cannot_share(station, drives, pins.wiring.drives)]
        pins.problems += map(name.problem, causes)
    if name.startswith("point.") and any(drive.kind in _MOVERS for drive in drives):
        for drive in drives:
            drive.is_frog = drive.kind == "relay"
    return drives


def _cannot_move(shown: _Shown, drives: list[Drive]) -> Iterator[str]:
    """Names each position that nothing moves the mechanism to, since a coil or a motor moves one way only."""
    for kind in ("solenoid", "motor"):
        reached = {drive.on_for[0] for drive in drives if drive.kind == kind}
        if reached and not any(drive.kind == "servo" for drive in drives):
            for position in shown.values.keys() - reached:
                yield f"{shown.name}: nothing moves it to '{position}'; list a second {kind}, with 'when: {position}'"


def _cannot_share(station: Station, drives: list[Drive], earlier: list[Drive]) -> Iterator[str]:
    """Two mechanisms may hang on one output, as the ends of a crossover do, if they always want the same of it."""
    for ours, theirs in product(drives, earlier):
        # A pin that is shared with anything but a mechanism has been refused already.
        if ours.pin != theirs.pin or theirs.element not in station.plan.mechanisms:
            continue
        taken = f"{ours.pin} is already used for {theirs.element}"
        together = lie_together(station, ours.element, theirs.element)
        if together is None:
            yield f"{taken}; {ours.element} can share it only if one lever or knob always moves both"
        elif ours.channel != theirs.channel or any(_wants(ours, a) != _wants(theirs, b) for a, b in together):
            yield f"{taken}; to share it, give {ours.element} the same settings"


def _wants(drive: Drive, position: str) -> int:
    return drive.positions.get(position, ON if position in drive.on_for else OFF)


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
    return [*causes, *_unsound_settings(kind, shown, output), *_unsuitable(kind, shown, output, has_contacts)]


def _unsound_settings(kind: str, shown: _Shown, output: OutputSpec) -> Iterator[str]:
    """Settings that contradict each other, or that this kind of output cannot do without."""
    safe_numbers = [number for value, number in output.aspects.items() if value == shown.safe]
    if sum(number in safe_numbers for number in output.aspects.values()) > 1:
        yield f"the aspect for {shown.safe} needs a number of its own"
    if output.aspects and (output.when or output.active):
        yield "with 'aspects' there is no 'when' or 'active'"
    if kind == "power" and shown.name != MAIN_FEED:
        yield f"only {MAIN_FEED} is a command station's 'power'"
    if kind in ("relay", "solenoid", "motor") and not output.active:
        yield "say whether it is 'active: low' or 'active: high'; most relay modules are low"
    if kind in ("solenoid", "motor") and len(output.when) != 1:
        yield f"a {kind} needs 'when', with the one position that it moves to"


def _unsuitable(kind: str, shown: _Shown, output: OutputSpec, has_contacts: bool) -> Iterator[str]:
    """Why this kind of part, or its timing, would not be safe for this element."""
    if kind == "motor" and (shown.safe or not has_contacts):
        yield "a motor is for a point or bridge that has both limit switches as 'contacts'"
    if shown.name.startswith(("feed.", LOCK)) and (kind not in ("relay", "led", "power") or shown.safe in output.when):
        yield f"use a relay that is off while it is '{shown.safe}', so that a dead board is safe"
    if shown.name.startswith("polarity.") and kind not in ("relay", "led"):
        yield "the polarity is switched by a relay"
    if shown.name.startswith("signal.") and kind == "solenoid":
        yield "a solenoid cannot put a signal to stop when the controller fails; use a servo or a relay"
    if max(output.time, output.recharge) > _LONGEST_MOVE or not 0.001 <= output.pulse <= _LONGEST_PULSE:
        yield f"a move or a recharge takes at most {_LONGEST_MOVE:g} s, and a pulse 1 ms to {_LONGEST_PULSE:g} s"


def _wrong_board(output: OutputSpec, pins: Pins) -> list[str]:
    [kind] = _kinds(output)
    board = output.power or getattr(output, kind).rpartition(".")[0]
    board_kind = pins.wiring.boards[board].kind
    is_station = board_kind in dcc.KINDS
    needs_station = kind in ("accessory", "power")
    if is_station and not needs_station:
        return [f"'{board}' is a command station, so its outputs are an 'accessory' or its 'power'"]
    if needs_station and not is_station:
        return [f"'{kind}' is for a command station, and '{board}' is none"]
    if board_kind == "dccex" and max(output.aspects.values(), default=0) > _LAST_DCC_EX_ASPECT:
        return [f"DCC-EX sends no aspect above {_LAST_DCC_EX_ASPECT}"]
    if output.accessory and not output.accessory.rpartition(".")[2].isdecimal():
        return [f"an accessory is a number, as in {board}.5"]
    return []


def _drive(shown: _Shown, output: OutputSpec, pins: Pins, sharers: Container[str]) -> Drive:
    [kind] = _kinds(output)
    written: Word = getattr(output, kind)
    match kind:
        case "power":
            return _power(shown, written, pins)
        case "accessory" if output.aspects:
            return _extended_accessory(shown, output, written, pins)
        case "accessory":
            return _accessory(shown, output, written, pins, sharers)
        case "servo":
            return _servo(shown, output, written, pins, sharers)
        case "solenoid":
            return _solenoid(shown, output, written, pins, sharers)
        case "motor":
            return _motor(shown, output, written, pins, sharers)
    return _relay_or_led(shown, output, written, pins, sharers)


def _power(shown: _Shown, station: Word, pins: Pins) -> Drive:
    board, channel = pins.claim(station.respelt(f"{station}.{dcc.POWER_PIN}"), shown.name, Level)
    return Drive(shown.name, "power", board, channel, [(shown.values["on"], ON)], on_for=("on",))


def _extended_accessory(shown: _Shown, output: OutputSpec, written: Word, pins: Pins) -> Drive:
    board, _, number = written.rpartition(".")
    aspects = {str(value): aspect for value, aspect in output.aspects.items()}
    safe = aspects[shown.safe or ""]
    extended = written.respelt(f"{board}.{dcc.EXTENDED}{number}")
    _, channel = pins.claim(extended, shown.name, lambda pin: Aspect(pin, safe=safe))
    return Drive(shown.name, "accessory", board, channel, shown.cases(aspects), positions=aspects)


def _accessory(shown: _Shown, output: OutputSpec, written: Word, pins: Pins, sharers: Container[str]) -> Drive:
    board = written.rpartition(".")[0]
    # A Z21 sends output 1 for straight and for green. DCC-EX sends it for thrown and for green.
    is_thrown_by_0 = pins.wiring.boards[board].kind == "z21" and not shown.safe
    low = output.active == "low" if output.active else is_thrown_by_0
    levels = _levels(shown, output)
    safe = shown.safe_level(levels)
    _, channel = pins.claim(written, shown.name, lambda pin: Level(pin, low, safe), sharers=sharers)
    cases = shown.cases(levels)
    return Drive(shown.name, "accessory", board, channel, cases, on_for=tuple(levels), seconds=output.time)


def _servo(shown: _Shown, output: OutputSpec, written: Word, pins: Pins, sharers: Container[str]) -> Drive:
    widths = {str(value): width for value, width in output.positions.items()}
    servo = partial(
        Servo,
        low=min(widths.values()),
        high=max(widths.values()),
        safe=widths.get(shown.safe or ""),
        milliseconds=round(output.time * 1000),
        bounce=output.bounce,
        hold=output.hold,
    )
    board, channel = pins.claim(written, shown.name, servo, sharers=sharers)
    return Drive(shown.name, "servo", board, channel, shown.cases(widths), positions=widths, seconds=output.time)


def _solenoid(shown: _Shown, output: OutputSpec, written: Word, pins: Pins, sharers: Container[str]) -> Drive:
    position = str(output.when[0])
    pulse = partial(Pulse, active_low=output.active == "low", milliseconds=round(output.pulse * 1000))
    board, channel = pins.claim(written, shown.name, pulse, switches_power=True, sharers=sharers)
    cases = [(shown.values[position], ON)]
    return Drive(shown.name, "solenoid", board, channel, cases, on_for=(position,), recharge=output.recharge)


def _motor(shown: _Shown, output: OutputSpec, written: Word, pins: Pins, sharers: Container[str]) -> Drive:
    position = str(output.when[0])
    level = partial(Level, active_low=output.active == "low", safe=OFF)
    board, channel = pins.claim(written, shown.name, level, switches_power=True, sharers=sharers)
    on_its_way = ~is_(reading(shown.name), position) & is_(travel(shown.name), "moving") & RUNNING
    cases = [(shown.values[position] & on_its_way, ON)]
    return Drive(shown.name, "motor", board, channel, cases, on_for=(position,), seconds=output.time)


def _relay_or_led(shown: _Shown, output: OutputSpec, written: Word, pins: Pins, sharers: Container[str]) -> Drive:
    kind = "relay" if output.relay else "led"
    levels = _levels(shown, output)
    level = partial(Level, active_low=output.active == "low", safe=shown.safe_level(levels))
    board, channel = pins.claim(written, shown.name, level, switches_power=kind == "relay", sharers=sharers)
    flashes_for = frozenset(map(str, output.flash))
    return Drive(shown.name, kind, board, channel, shown.cases(levels), on_for=tuple(levels), flashes_for=flashes_for)


def _levels(shown: _Shown, output: OutputSpec) -> dict[str, int]:
    """The level for each value at which an output is not off. By default it is on for all but the value at rest."""
    if not output.when and not output.flash:
        return dict.fromkeys(list(shown.values)[1:], ON)
    flashing = FLASH_OPPOSITE if output.opposite else FLASH
    return dict.fromkeys(map(str, output.when), ON) | dict.fromkeys(map(str, output.flash), flashing)
