"""`seinhuis simulate`."""

import json
import time
from collections import Counter
from collections.abc import Iterator

from controller.cli.progress import progress_bar
from controller.cli.terminal import say
from controller.operation.simulation import Outcome, Simulation
from controller.operation.timetable import TimetableSpec
from controller.station.station import Station
from controller.wiring.unguarded import Gap, Mishap, unguarded
from controller.wiring.wiring import Wiring

_STALLS = "A train may have no signals that lead it out again, or two may stand in each other's way."


def simulate(
    station: Station,
    wiring: Wiring | None,
    timetable: TimetableSpec | None,
    hours: float,
    seed: int,
    mischief: bool,
    as_json: bool,
) -> bool:
    began = time.perf_counter()
    simulation = Simulation(station, seed, mischief, wiring, timetable)
    with progress_bar() as advance:
        outcome = simulation.run(hours * 3600, lambda done: advance(done / 3600 / hours, f"{done / 3600:.1f} hours"))
    if outcome.accidents:  # the first one ends the day
        hours = round(simulation.emulation.clock.time() / 3600, 3)
    speed = round(hours * 3600 / (time.perf_counter() - began))
    mishaps: Counter[Mishap] = simulation.mishaps.counts if simulation.mishaps else Counter()
    last_mishap = simulation.mishaps.last if simulation.mishaps else None
    gaps = unguarded(station, wiring) if wiring else ()
    missing = [gap.text for gap in gaps if _explains(gap, outcome, last_mishap)]
    counts = {"trains": outcome.trains, "accidents": len(outcome.accidents), "stalls": len(outcome.stalls)}
    if as_json:
        report = {
            **counts,
            "seals": outcome.seals,
            "unvisited": outcome.unvisited,
            "alarms": len(outcome.alarms),
            "passed_at_stop": len(outcome.passed_at_stop),
            "mishaps": {kind.name.lower(): mishaps[kind] for kind in Mishap},
            "missing": missing,
            "hours": hours,
            "speed": speed,
        }
        say(json.dumps(report))
    else:
        counted = ", ".join(f"{count} {name}" for name, count in counts.items())
        say(f"{hours:g} hours at {speed} times real time: {counted}.")
        if not (simulation.autopilot.has_work or timetable):
            say("The plan has no signals by which a train can come and get on, so the autopilot ran none.")
        if mishaps:
            befallen = ", ".join(f"{_times(mishaps[kind])} {kind.value}" for kind in Mishap if mishaps[kind])
            say(f"Mishaps: {befallen}.")
        for line in _troubles(outcome, last_mishap):
            say(line)
        for text in missing:
            say(f"Missing: {text}")
    return not (outcome.accidents or outcome.stalls or outcome.passed_at_stop)


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count} times"


def _explains(gap: Gap, outcome: Outcome, last_mishap: Mishap | None) -> bool:
    """Says whether this gap in the wiring may have caused an accident or a stall."""
    involved = {element for accident in outcome.accidents for element in accident.elements} | outcome.stalled_in
    return bool(involved) and (last_mishap in gap.mishaps or not involved.isdisjoint(gap.elements))


def _troubles(outcome: Outcome, last_mishap: Mishap | None) -> Iterator[str]:
    for alarm, times in Counter(outcome.alarms).items():
        yield f"Alarm ({times} times): {alarm}" if times > 1 else f"Alarm: {alarm}"
    before = f" The last mishap before it was that {last_mishap.value}." if last_mishap else ""
    for accident in outcome.accidents:
        yield f"Accident: {accident}.{before}"
    for signal, times in Counter(outcome.passed_at_stop).items():
        yield f"A driven train passed {signal} at stop, {_times(times)}."
    for stall in dict.fromkeys(outcome.stalls):
        yield f"Stall: {stall}, and the autopilot finds no way on. " + _STALLS
