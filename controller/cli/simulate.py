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
    mishaps, last = (simulation.mishaps.counts, simulation.mishaps.last) if simulation.mishaps else (Counter(), None)
    missing = [gap.text for gap in unguarded(station, wiring) if _explains(gap, outcome, last)] if wiring else []
    counts = {"trains": outcome.trains, "accidents": len(outcome.accidents), "stalls": len(outcome.stalls)}
    if as_json:
        more = {"seals": outcome.seals, "unvisited": outcome.unvisited, "alarms": len(outcome.alarms)}
        more["passed_at_stop"] = len(outcome.passed_at_stop)
        befell = {kind.name.lower(): mishaps[kind] for kind in Mishap}
        say(json.dumps({**counts, **more, "mishaps": befell, "missing": missing, "hours": hours, "speed": speed}))
    else:
        say(f"{hours:g} hours at {speed} times real time: {', '.join(f'{n} {name}' for name, n in counts.items())}.")
        if not (simulation.autopilot.has_work or timetable):
            say("The plan has no signals by which a train can come and get on, so the autopilot ran none.")
        if mishaps:
            say(f"Mishaps: {', '.join(f'{_times(mishaps[kind])} {kind.value}' for kind in Mishap if mishaps[kind])}.")
        for line in (*_troubles(outcome, last), *(f"Missing: {text}" for text in missing)):
            say(line)
    return not (outcome.accidents or outcome.stalls or outcome.passed_at_stop)


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count} times"


def _explains(gap: Gap, outcome: Outcome, last: Mishap | None) -> bool:
    involved = {element for accident in outcome.accidents for element in accident.elements} | outcome.stalled_in
    return bool(involved) and (last in gap.mishaps or not involved.isdisjoint(gap.elements))


def _troubles(outcome: Outcome, last: Mishap | None) -> Iterator[str]:
    for alarm, times in Counter(outcome.alarms).items():
        yield f"Alarm{f' ({times} times)' * (times > 1)}: {alarm}"
    for accident in outcome.accidents:
        yield f"Accident: {accident}." + (f" The last mishap before it was that {last.value}." if last else "")
    for signal, times in Counter(outcome.passed_at_stop).items():
        yield f"A driven train passed {signal} at stop, {_times(times)}."
    for stall in dict.fromkeys(outcome.stalls):
        yield f"Stall: {stall}, and the autopilot finds no way on. " + _STALLS
