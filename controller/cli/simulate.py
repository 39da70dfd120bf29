"""`seinhuis simulate`."""

import json
import time

from controller.cli.terminal import say
from controller.operation.simulation import Simulation
from controller.station.station import Station


def simulate(station: Station, hours: float, seed: int, mischief: bool, as_json: bool) -> bool:
    began = time.perf_counter()
    simulation = Simulation(station, seed, mischief)
    outcome = simulation.run(hours * 3600)
    if outcome.accidents:  # the first one ends the day
        hours = round(simulation.emulation.clock.time() / 3600, 3)
    speed = round(hours * 3600 / (time.perf_counter() - began))
    counts = {"trains": outcome.trains, "accidents": len(outcome.accidents), "stalls": len(outcome.stalls)}
    if as_json:
        say(json.dumps({**counts, "hours": hours, "speed": speed}))
    else:
        say(f"{hours:g} hours at {speed} times real time: {', '.join(f'{n} {name}' for name, n in counts.items())}.")
        for accident in outcome.accidents:
            say(f"Accident: {accident}.")
        for stall in dict.fromkeys(outcome.stalls):
            say(f"Stall: {stall}, and the autopilot finds no way on. Each train needs signals that lead it out again.")
    return not (outcome.accidents or outcome.stalls)
