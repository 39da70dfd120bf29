"""The steps of the guided test: one for each wire, in an order in which each leans only on those before it."""

from collections.abc import Iterator
from dataclasses import dataclass

from controller.interlocking.conditions import ALWAYS, NEVER, Condition, is_
from controller.interlocking.model import Text
from controller.station.station import Station
from controller.wiring.drives import LOCK, stays
from controller.wiring.wiring import (
    Button,
    Counter,
    Detector,
    Drive,
    Feedback,
    Pin,
    Power,
    Sense,
    StopDetector,
    Switch,
    Wiring,
)
from firmware_bridge.board import Level
from firmware_bridge.dcc import pins as dcc

_PARTS = {
    "relay": Text("the relay of {}", "het relais van {}"),
    "led": Text("the lamp of {}", "de lamp van {}"),
    "servo": Text("the servo of {}", "de servo van {}"),
    "solenoid": Text("the coil of {}", "de spoel van {}"),
}
_WAGON = Text(
    "Push a wagon into {}, with no other on the track. Then hold the button.",
    "Duw een wagen in {}, zonder andere op de baan. Houd dan de knop vast.",
)
_PASS = Text("Move a wagon over {}.", "Rijd met een wagen over {}.")
_WORK = Text("Work {} by hand.", "Bedien {} met de hand.")
_BOOSTER = Text("Switch the booster off, and on again.", "Zet de booster uit, en weer aan.")


@dataclass(frozen=True)
class OutputStep:
    """One output is worked, and the person says what he sees."""

    name: str  # which stays the same when the wiring file is corrected
    title: Text
    drive: Drive
    may_move_a_point: bool

    @property
    def pin(self) -> Pin:
        return self.drive.pin


@dataclass(frozen=True)
class InputStep:
    """The person makes one input change, and the test sees which pin that is."""

    name: str
    title: Text
    pin: Pin
    task: Text
    is_active_at_rest: Condition = NEVER
    needs_a_wagon: bool = False  # that stands in the section, while the track has power


Step = OutputStep | InputStep


def steps_of(station: Station, wiring: Wiring) -> list[Step]:
    """Lists the steps. The relays come first, since the detectors need the feeds; the detectors guard the rest."""
    outputs = list(_outputs(station, wiring))
    inputs = {step.pin: step for sense in wiring.senses for step in _inputs(station, sense)}
    return [
        *(each for each in outputs if each.drive.kind == "relay"),
        *(step for pin, step in inputs.items() if pin.board in wiring.boards and pin.pin != dcc.VOLTAGE_PIN),
        *(each for each in outputs if each.drive.kind != "relay"),
    ]


def left_out(wiring: Wiring) -> list[Drive]:
    """Returns the outputs that the test skips.

    A motor could run past its end, and an accessory decoder is tried with the handset.
    """
    return [drive for drive in wiring.drives if drive.kind in ("motor", "accessory")]


def _label(station: Station, element: str) -> Text:
    variable = station.model.variables.get(element.removeprefix(LOCK))
    label = variable.label if variable else Text.both(element)
    return Text("the lock on {}", "de sper op {}").format(label) if element.startswith(LOCK) else label


def _outputs(station: Station, wiring: Wiring) -> Iterator[OutputStep]:
    tested = (each for each in wiring.drives if each.kind in _PARTS and each.board in wiring.boards)
    drives = {each.pin: each for each in tested}.values()  # one for each pin
    # Any wire may have been swapped with a point's. Only a relay's can be harmless.
    holds_a_point = any(
        each.kind == "relay" and stays(station.plan, each.element) and not each.is_frog for each in drives
    )
    has_coils = any(each.kind == "solenoid" for each in drives)
    for drive in drives:
        siblings = [each for each in drives if (each.element, each.kind) == (drive.element, drive.kind)]
        title = _PARTS[drive.kind].format(_label(station, drive.element))
        number = siblings.index(drive) + 1
        if len(siblings) > 1:
            values = station.model.variables[drive.element.removeprefix(LOCK)].values
            which = Text.joined("/", [values[each] for each in drive.on_for if each in values])
            is_told_apart = sum(each.on_for == drive.on_for for each in siblings) == 1
            title = Text.both("{} ({})").format(title, which if is_told_apart else str(number))
        may_fire_a_coil = has_coils and isinstance(drive.channel, Level) and not drive.channel.active_low
        may_move_a_point = drive.kind != "relay" or holds_a_point or may_fire_a_coil
        yield OutputStep(f"{drive.element} {drive.kind} {number}", title, drive, may_move_a_point)


def _inputs(station: Station, sense: Sense) -> Iterator[InputStep]:
    element = sense.element
    label = _label(station, element)
    match sense:
        case Detector():
            title = Text("the detector of {}", "de melder van {}").format(label)
            yield InputStep(element, title, sense.pin, _WAGON.format(label), needs_a_wagon=True)
        case StopDetector():
            title = Text("the stop detector of {}", "de stopmelder van {}").format(label)
            yield InputStep(f"{element} stop", title, sense.pin, _PASS.format(title))
        case Counter():
            for number, pin in enumerate(sense.pins, 1):
                title = Text("rail contact {} of {}", "railcontact {} van {}").format(str(number), label)
                yield InputStep(f"{element} {number}", title, pin, _PASS.format(title))
        case Feedback() | Switch():
            for value, pin in sense.contacts.items():
                position = station.model.variables[element].values[value]
                title = Text("the contact of {} ({})", "het contact van {} ({})").format(label, position)
                yield InputStep(f"{element} {value}", title, pin, _WORK.format(title), is_(element, value))
        case Button():
            title = Text("the button of {}", "de knop van {}").format(label)
            yield InputStep(element, title, sense.pin, _WORK.format(title))
        case Power():
            title = Text("the track-power sensor", "de baanspanningsmelder")
            yield InputStep(element, title, sense.pin, _BOOSTER, ALWAYS)
