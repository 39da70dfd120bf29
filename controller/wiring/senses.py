"""Turns the inputs of a wiring file into senses."""

from collections.abc import Collection

from controller.files.problems import unknown
from controller.interlocking.conditions import Condition, any_of, is_
from controller.signalling.halt import BOARDS_ANSWER
from controller.signalling.movement import stage_of
from controller.station.station import Station
from controller.track.plan import MAIN_FEED, POWER, feed_of
from controller.wiring.pins import Pins
from controller.wiring.schema import InputSpec, WiringSpec
from controller.wiring.wiring import (
    Button,
    Counter,
    Detector,
    Feedback,
    Pin,
    Power,
    Sense,
    StopDetector,
    Switch,
    Travel,
)

_PLAIN_COMMANDS = ("halt", "resume")
_STOP = "stop."
_USUAL_THROW_SECONDS, _SPARE_SECONDS = 1.0, 0.2


class _MistakeError(Exception):
    """An input is written in a way that does not suit its element."""


def add_all(station: Station, spec: WiringSpec, pins: Pins) -> None:
    stops = {_STOP + signal.name: signal.id for signal in station.plan.signals if signal.approach}
    known = [*station.model.elements, *_PLAIN_COMMANDS, POWER, *stops]
    for name, entry in spec.inputs.items():
        if name not in known:
            pins.problems.append(name.unknown("element", known))
            continue
        try:
            if name in station.plan.sections:
                sense = _section(station, str(name), entry, spec, pins)
            elif name in station.plan.mechanisms:
                sense = _movable(station, str(name), entry, spec, pins)
            elif halves := [half for half in station.plan.blades if name in station.plan.moved_with(half)]:
                raise _MistakeError(f"{name} has two halves; give the contacts of {' and '.join(halves)}")
            elif name == POWER:
                sense = _power(entry, pins)
            elif name in stops:
                sense = _stop_detector(stops[name], entry, pins)
            else:
                sense = _control(station, str(name), entry, pins)
            pins.wiring.senses.append(sense)
        except _MistakeError as error:
            pins.problems.append(name.problem(str(error)))


def _has_only(spec: InputSpec, *required: str, optional: Collection[str] = ("active",)) -> bool:
    """The input has all the required settings, and no others but the optional ones."""
    return spec.model_fields_set - set(optional) == set(required)


def _power(spec: InputSpec, pins: Pins) -> Sense:
    if not (spec.detector and _has_only(spec, "detector")):
        raise _MistakeError(f"{POWER} is read by a 'detector' across the booster's output")
    return Power(POWER, pins.listen(spec.detector, POWER, spec.active == "low"))


def _stop_detector(signal: str, spec: InputSpec, pins: Pins) -> Sense:
    if not (spec.detector and _has_only(spec, "detector")):
        raise _MistakeError(f"the place to stop before {signal} is read by a 'detector'")
    pin = pins.listen(spec.detector, f"the stop at {signal}", spec.active == "low", sees_trains=True)
    return StopDetector(signal, pin)


def _section(station: Station, name: str, spec: InputSpec, wiring: WiringSpec, pins: Pins) -> Sense:
    low = spec.active == "low"
    usual = ("active", "clear_after")
    if spec.detector and _has_only(spec, "detector", optional=(*usual, "bleed_resistor", "needs_power")):
        pin = pins.listen(spec.detector, name, low, sees_trains=True)
        return _detector(station, name, pin, spec, wiring)
    has_ends = spec.entry and spec.exit and _has_only(spec, "entry", "exit", optional=usual)
    has_pairs = spec.pairs and _has_only(spec, "pairs", optional=usual)
    if has_ends or has_pairs:
        written = [*spec.entry, *spec.exit, *(pin for pair in spec.pairs for pin in (pair.outer, pair.inner))]
        contacts = tuple(pins.listen_to_rail_contact(pin, low) for pin in written)
        pairs = tuple(zip(contacts[::2], contacts[1::2], strict=True)) if has_pairs else ()
        exits = contacts[len(spec.entry) :] if has_ends else ()
        if len(set(contacts)) == len(contacts):
            return Counter(name, contacts, spec.clear_after, pairs, exits)
    raise _MistakeError(
        f"{name} is read by a 'detector', by different contacts at its 'entry' and its 'exit', or by 'pairs' of them"
    )


def _detector(station: Station, section: str, pin: Pin, spec: InputSpec, wiring: WiringSpec) -> Detector:
    if wiring.emulated or not spec.needs_power:  # a bench has no live track, so its detectors need none
        return Detector(section, pin, spec.clear_after, needs_power=False)
    own_feeds = _own_feeds(station, section, wiring)
    without_current = _main_feed_off(wiring)
    if not spec.bleed_resistor:
        without_current += own_feeds.values()
    return Detector(
        section,
        pin,
        spec.clear_after,
        blind_when=any_of(without_current),
        feeds=tuple(own_feeds),
        bleed_resistor=spec.bleed_resistor,
    )


def _main_feed_off(wiring: WiringSpec) -> list[Condition]:
    """The conditions in which the whole layout has no current.

    No bleed resistor helps then: one for the whole layout would leave nothing for a wagon's axle.
    """
    causes: list[Condition] = [is_(MAIN_FEED, "off")] if MAIN_FEED in wiring.outputs else []
    if any(board.heartbeat for board in wiring.boards.values()):
        causes.append(~BOARDS_ANSWER)  # the watchdog's relay has dropped
    return causes


def _own_feeds(station: Station, section: str, wiring: WiringSpec) -> dict[str, Condition]:
    """The wired feeds of a section and its stop sections, each with when it may leave a train without current."""
    plan = station.plan
    feeds: dict[str, Condition] = {}
    if section in station.parts.halting:
        feeds[feed_of(section)] = is_(feed_of(section), "off")
    for signal in (mast[0] for mast in plan.masts.values()):
        if not signal.approach or signal.approach.section != section:
            continue
        # A train that leaves by the far end takes its tail off this stop section first.
        leaves_it = station.movements.held(*signal.approach.back) & is_(stage_of(section), "leaving")
        feeds[feed_of(signal.id)] = is_(feed_of(signal.id), "off") & ~leaves_it
    return {feed: is_dead for feed, is_dead in feeds.items() if feed in wiring.outputs}


def _movable(station: Station, name: str, spec: InputSpec, wiring: WiringSpec, pins: Pins) -> Sense:
    positions = station.plan.mechanisms[name]
    moving = station.plan.moved_with(name)
    outputs = [output for element, each in wiring.outputs.items() if element in moving for output in each]
    servo_seconds = [output.time for output in outputs if output.servo or (output.accessory and spec.contacts)]
    if spec.travel is not None and max(servo_seconds, default=0) > spec.travel:
        raise _MistakeError(f"the 'travel' of {name} is shorter than the 'time' that its servo takes")
    if spec.travel is not None and _has_only(spec, "travel"):
        return Travel(name, spec.travel)
    for value in spec.contacts.keys() - set(positions):
        raise _MistakeError(unknown(f"position of {name}", value, positions))
    is_single = len(spec.contacts) == 1
    optional = ("active", "travel") if is_single else ("active",)
    if not (spec.contacts and _has_only(spec, "contacts", optional=optional)):
        raise _MistakeError(f"{name} has a 'travel' time, or 'contacts' for {' and '.join(positions)} or one of them")
    contacts = {str(value): pins.listen(pin, name, spec.active == "low") for value, pin in spec.contacts.items()}
    if not is_single:
        return Feedback(name, contacts)
    usual = max(servo_seconds, default=_USUAL_THROW_SECONDS) + _SPARE_SECONDS
    unseen = next(position for position in positions if position not in contacts)
    return Feedback(name, contacts, unseen, usual if spec.travel is None else spec.travel)


def _control(station: Station, name: str, spec: InputSpec, pins: Pins) -> Sense:
    """A real button, lever, key or knob."""
    rules = station.model.rules
    low = spec.active == "low"
    command = name if name in _PLAIN_COMMANDS else f"press {name}"
    if command in rules:
        if spec.button and _has_only(spec, "button"):
            return Button(name, command, pins.listen(spec.button, name, low))
        raise _MistakeError(f"{name} is pressed, so it is read by a 'button'")
    values = station.model.variables[name].values
    if not all(f"set {name} {value}" in rules for value in values):
        raise _MistakeError(f"{name} is not worked by hand; does it belong under 'outputs'?")
    for value in spec.contacts.keys() - values.keys():
        raise _MistakeError(unknown(f"value of {name}", value, values))
    unwired = [value for value in values if value not in spec.contacts]
    if not _has_only(spec, "contacts") or len(unwired) > 1:
        raise _MistakeError(f"{name} needs 'contacts' for all, or all but one, of: {', '.join(values)}")
    contacts = {str(value): pins.listen(pin, name, low) for value, pin in spec.contacts.items()}
    return Switch(name, contacts, unwired[0] if unwired else None)
