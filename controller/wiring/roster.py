"""Turns the trains of a wiring file into a roster."""

from collections.abc import Callable, Iterator
from functools import partial

from controller.files.document import Word
from controller.station.station import Station
from controller.track.plan import Plan
from controller.wiring import stations
from controller.wiring.pins import Pins
from controller.wiring.schema import StepsSpec, TrainSpec, WiringSpec
from controller.wiring.wiring import Detector, Pin, RosterTrain, Steps, Wiring
from firmware_bridge.board import Level, Throttle

LONGEST_NAME = 32
_CAUTION, _SIGHT, _CRAWL = 0.6, 0.4, 0.125  # of the top step, where the file does not say


def add_all(station: Station, spec: WiringSpec, pins: Pins) -> None:
    wiring, sections = pins.wiring, station.plan.sections
    pins.problems += [name.unknown("section", sections) for name in spec.lengths if name not in sections]
    if not spec.trains:
        return
    first = next(iter(spec.trains))
    pins.problems += map(first.problem, _lacks(station, spec, wiring))
    unit = spec.unit or 1
    wiring.lengths = {str(name): length / unit for name, length in spec.lengths.items()}
    longest = max(_length_of(section, station.plan, wiring) for section in sections)
    for name, train in spec.trains.items():
        causes = list(_mistakes(name, train, wiring))
        if spec.unit and train.length / unit > longest:
            causes.append(f"it is longer than the longest section, of {longest * unit:.0f} cm; see 'length' and 'unit'")
        if causes:
            pins.problems += [name.problem(f"train {name}: {cause}") for cause in causes]
        else:
            wiring.roster[str(name)] = _train(str(name), train, unit, pins)


def _length_of(section: str, plan: Plan, wiring: Wiring) -> float:
    drawn = max(run.length for run in plan.runs(section, "east"))
    return wiring.lengths.get(section, drawn)


def _train(name: str, spec: TrainSpec, unit: float, pins: Pins) -> RosterTrain:
    train = partial(RosterTrain, name, spec.length / unit, spec.speed / unit, _steps(spec.steps))
    if spec.throttle and spec.polarity:
        relay = partial(Level, active_low=spec.active == "low")
        throttle = _claim(pins, spec.throttle, f"the throttle of {name}", Throttle)
        polarity = _claim(pins, spec.polarity, f"the polarity of {name}", relay)
        return train(board=throttle.board, throttle=throttle, polarity=polarity)
    return train(board=str(spec.board or stations.names(pins.wiring)[0]), address=spec.address)


def _claim(pins: Pins, written: Word, user: str, make: Callable[[str], Level]) -> Pin:
    board, channel = pins.claim(written, user, make, switches_power=True)
    pin = Pin(board, channel.pin)
    pins.wiring.traction[pin] = channel
    return pin


def _steps(spec: StepsSpec) -> Steps:
    crawl = spec.crawl or max(round(spec.top * _CRAWL), 1)
    sight = spec.sight or max(round(spec.top * _SIGHT), crawl)
    caution = spec.caution or max(round(spec.top * _CAUTION), sight)
    return Steps(spec.top, caution, sight, crawl)


def _lacks(station: Station, spec: WiringSpec, wiring: Wiring) -> Iterator[str]:
    """What the layout must have before any train is driven on it."""
    if not spec.unit:
        yield "to brake a train in time, say what one unit of the drawing measures, as in 'unit: 4 cm'"
    if spec.undetected or spec.emulated:
        yield "a train can be followed and driven only if every section has a real detector"
    if any(train.throttle for train in spec.trains.values()):
        if len(spec.trains) > 1:
            yield "on DC there is one train, since one throttle feeds all the track"
        if station.plan.reversing:
            yield "a DC train cannot be driven round a reversing loop"
        if blind := [each.element for each in wiring.senses if isinstance(each, Detector) and each.needs_power]:
            cure = "use detectors that need no track power, and say 'needs_power: false'"
            yield f"a DC train that stands draws no current, so the detector of {blind[0]} would lose it; {cure}"


def _mistakes(name: Word, train: TrainSpec, wiring: Wiring) -> Iterator[str]:
    boards = stations.names(wiring)
    steps = _steps(train.steps)
    if len(name) > LONGEST_NAME:
        yield f"its name is at most {LONGEST_NAME} letters and digits"
    if not steps.crawl <= steps.sight <= steps.caution <= steps.top:
        yield "its steps must rise from 'crawl' through 'sight' and 'caution' to 'top'"
    if train.throttle or train.polarity:
        if train.address or train.board or not (train.throttle and train.polarity and train.active):
            yield "on DC it has a 'throttle', a 'polarity' relay and that relay's 'active' level, and no 'address'"
        elif {train.throttle.rpartition(".")[0], train.polarity.rpartition(".")[0]} & set(boards):
            yield "a 'throttle' and its relay hang on an Arduino or the Pi, not on a command station"
    elif not train.address:
        yield "give its decoder's 'address', or for plain DC a 'throttle' and a 'polarity' relay"
    elif not boards:
        yield "no board is a command station"
    elif train.board not in boards and (train.board or len(boards) > 1):
        yield "name the command station that drives it as its 'board'"
    for other in wiring.roster.values():
        if train.address and other.address == train.address:
            yield f"{other.name} has address {train.address} already"
