"""The planner and the journal, in simulated traffic with mischief."""

import os
import statistics
import time

from controller.cli import session
from controller.operation.coach import Coach
from controller.operation.simulation import Simulation
from controller.runtime.journal import Journal
from controller.station.files import shipped
from hil_tests.benchmark.commands import process_figures
from hil_tests.support import station


def planner(_):
    for name in shipped():
        simulation, coach = Simulation(station(name), 0, True), Coach(station(name))
        times, found = [], 0
        session.settle_memory()
        for _ in range(20):
            state = simulation.emulation.controller.state
            for task in coach.goals.tasks(state.values):
                began = time.perf_counter()
                way = coach.to_task(state, task)
                times.append((time.perf_counter() - began) * 1000)
                if way is not None:
                    found += 1
            simulation.run(90)
        figures = f"median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms"
        print(f"planner at {name}: {len(times)} questions, {found} with a way, {figures}")


def endurance(folder):
    """Virtual time outruns the disk, so each minute waits for the journal, as a minute of real time would."""
    simulation = Simulation(station("wantijbrug"), 0, True)
    controller = simulation.emulation.controller
    journal = Journal(folder, controller.station, lambda _: None)

    def let_the_journal_catch_up(_):
        while not journal._work.empty():
            time.sleep(0.001)

    controller.observers.append(
        lambda changed: journal.save(controller.values, changed, controller.inputs.known, print)
    )
    controller.witnesses.append(lambda command, who, _: journal.log(who, command, "done"))
    for hours in range(12, 73, 12):
        outcome = simulation.run(12 * 3600, let_the_journal_catch_up)
        size = sum(path.stat().st_size for path in folder.iterdir()) / 2**20
        print(f"{hours} h: {process_figures(os.getpid())[1]:.0f} MiB, journal {size:.1f} MiB, {outcome}")
    journal.close()
