"""Reads a wiring file against its station, and refuses what would be unsafe."""

from collections import Counter as Tally
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from controller.files.correcting import checked_whole
from controller.files.document import Table, Word
from controller.files.parsing import read_document
from controller.files.problems import InputError, Problem, said_once
from controller.files.validation import validate
from controller.station.station import Station, compile_station
from controller.track.plan import SLOW, Plan
from controller.wiring import board_checks, drives, roster, senses, stations
from controller.wiring.emulated import emulate
from controller.wiring.pins import Pins
from controller.wiring.schema import InputSpec, WiringSpec
from controller.wiring.wiring import Wiring
from firmware_bridge import pinout
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.board import Servo

_TABLES = ("outputs", "inputs")
_SHARING = "; if it hangs on the servo of another, write that output for both"
_I2C_BUS = Path("/dev/i2c-1")


def load_wiring(station: Station, path: Path) -> tuple[Station, Wiring]:
    """Reads a wiring file. The station comes back too, compiled anew to allow for what this layout lacks."""
    problems: list[Problem] = []
    document = read_document(path, problems)
    if "track" in document and "boards" not in document:
        raise InputError(Problem("is a station file, where a wiring file is expected", str(path)))
    entries = _count_entries(document)

    def wire(corrected: Table) -> tuple[Station, Wiring]:
        spec = validate(WiringSpec, corrected, separate=_TABLES)
        return _wire(station, spec, is_whole=_count_entries(corrected) >= entries)

    try:
        return checked_whole(document, problems, wire)
    except InputError as error:
        raise InputError(*said_once(error.problems)) from None


def _count_entries(document: Table) -> int:
    return sum(len(table) for name, table in document.items() if name.lower() in _TABLES)


def _wire(station: Station, spec: WiringSpec, is_whole: bool) -> tuple[Station, Wiring]:
    """Builds the wiring. `is_whole` is false if a faulty entry was left out, and then nothing is called missing."""
    plan = station.plan
    inputs = _timed_by_halves(plan, _timed_accessories(plan, spec) | spec.inputs)
    spec = spec.model_copy(update={"inputs": inputs})
    problems = list(_unknown_names(station, spec))
    sensed = [*plan.sections, *plan.mechanisms]
    emulated = set(sensed if "all" in spec.emulated else map(str, spec.emulated)) - set(spec.undetected)
    feeds = [name for name in spec.outputs if name.startswith("feed.")]
    installation = replace(
        station.parts.installation,
        undetected=frozenset(map(str, spec.undetected)),
        slow_output=SLOW in spec.outputs or not feeds or bool(spec.trains),
    )
    if installation != station.parts.installation:
        station = compile_station(station.spec, installation)

    wiring = Wiring({str(name): board for name, board in spec.boards.items()}, installation=installation)
    pins = Pins(wiring, problems)
    for name, board in spec.boards.items():
        board_checks.reserve_pins(name, board, pins)
        problems += board_checks.problems(name, board, wiring)
    senses.add_all(station, spec, pins)
    drives.add_all(station, spec, pins)
    stations.sense_power(wiring)
    roster.add_all(station, spec, pins)
    # A misspelt name is one mistake, and not also an element that is missing.
    if is_whole and not any(problem.correction for problem in problems):
        problems += _unwired_elements(station.plan, spec, emulated)
        problems += _undriven_chips(spec)
        problems += _too_many_servos(spec, wiring)
    if feeds and (unreal := sorted(emulated.intersection(sensed))):
        cause = f"a live track feed needs real detection, but {unreal[0]} is emulated; unwire the feed or wire it all"
        problems.append(feeds[0].problem(cause))
    if problems:
        raise InputError(*problems)
    return station, emulate(station, wiring, emulated) if spec.emulated else wiring


def _unknown_names(station: Station, spec: WiringSpec) -> Iterator[Problem]:
    for name in spec.undetected:
        if name not in station.plan.sections:
            yield name.unknown("section", station.plan.sections)
    for name in spec.emulated:
        if name != "all" and name not in station.model.elements:
            yield name.unknown("element", [*station.model.elements, "all"])


def _timed_accessories(plan: Plan, spec: WiringSpec) -> dict[Word, InputSpec]:
    """An input for each mechanism on an accessory decoder, whose travel is the `time` of its output."""
    movable = {each for name in plan.mechanisms for each in plan.moved_with(name)}
    return {
        name: InputSpec.model_construct(travel=output.time)
        for name, outputs in spec.outputs.items()
        for output in outputs
        if output.accessory and name in movable and name not in spec.emulated
    }


def _timed_by_halves(plan: Plan, inputs: dict[Word, InputSpec]) -> dict[Word, InputSpec]:
    """The same inputs, but a `travel` time for a point with two halves is given to each half."""
    halves = {point.id: point.halves for point in plan.points.values()}
    result: dict[Word, InputSpec] = {}
    for name, entry in inputs.items():
        if name in halves and entry.model_fields_set == {"travel"}:
            result |= {name.respelt(half): entry for half in halves[name]}
        else:
            result[name] = entry  # the very same word, since a misspelling is corrected by its identity
    return result


def _unwired_elements(plan: Plan, spec: WiringSpec, emulated: set[str]) -> Iterator[Problem]:
    for section in plan.sections:
        if section not in {*spec.inputs, *spec.undetected, *emulated}:
            yield spec.problem(f"{section} needs an input, or a place under 'undetected' or 'emulated'")
    yield from (name.problem(f"{name} has an input too") for name in spec.undetected if name in spec.inputs)
    for name in plan.mechanisms.keys() - emulated:
        if name not in spec.inputs:
            yield spec.problem(f"{name} needs an input: 'contacts', or a 'travel' time")
        elif spec.outputs.keys().isdisjoint(plan.moved_with(name)) and not spec.inputs[Word(name)].contacts:
            yield spec.problem(f"{name} needs an output, or contacts if it is moved by hand{_SHARING}")


def _undriven_chips(spec: WiringSpec) -> Iterator[Problem]:
    """Finds the I2C chips that would hang on a Pi by default, where there is an Arduino and no sign of a Pi."""
    arduinos = [name for name, board in spec.boards.items() if board.kind in MODELS]
    has_pi = any(board.kind == "gpio" for board in spec.boards.values())
    if has_pi or not arduinos or _I2C_BUS.exists():
        return
    for name, board in spec.boards.items():
        if board.kind in pinout.I2C_ADDRESSES and board.model_fields_set.isdisjoint({"bus", "on"}):
            cause = f"nothing drives this {board.kind}, since this wiring has no Pi"
            yield name.problem(f"{cause}; say 'on: {arduinos[0]}', or add the Pi with 'kind: gpio'")


def _too_many_servos(spec: WiringSpec, wiring: Wiring) -> Iterator[Problem]:
    servo_pins = {drive.pin for drive in wiring.drives if isinstance(drive.channel, Servo)}
    servos = Tally(pin.board for pin in servo_pins)
    for name, board in spec.boards.items():
        if board.kind not in MODELS:
            continue
        model = MODELS[board.kind]
        if servos[name] > model.servos:
            yield name.problem(f"a {board.kind} drives at most {model.servos} servos")
        if sum(servos[chip] for chip in wiring.expanders_on(name)) > model.expander_servos:
            yield name.problem(f"a {board.kind} drives at most {model.expander_servos} servos on its PCA9685s")
