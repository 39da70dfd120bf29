"""How a step, loading and memory grow with the station."""

import json
import statistics
import time
import tracemalloc

from controller.cli import session
from controller.interlocking import engine
from controller.operation.simulation import Simulation
from controller.safety.gate import Gate
from controller.station.files import load

SECTION_VALUES = ("occupied", "clear")


def step_times(loaded):
    """In microseconds: the median over twenty minutes of traffic, and over its detector readings alone."""
    simulation, gate = Simulation(loaded, 0, False), Gate(loaded)
    events, times = [], []
    controller = simulation.emulation.controller
    apply = controller._apply

    def record(event):
        events.append((controller.state, event))
        return apply(event)

    controller._apply = record
    simulation.run(1200)
    for state, event in events:
        began = time.perf_counter()
        step = engine.step(loaded.model, state, event, 0)
        gate.bad_move(state.values, step.changed)
        gate.breach(step.state.values, step.changed)
        times.append(time.perf_counter() - began)
    readings = [t for t, (_, event) in zip(times, events, strict=True) if getattr(event, "value", "") in SECTION_VALUES]
    return statistics.median(times) * 1e6, statistics.median(readings) * 1e6


def chain_of_loops(folder, loops):
    track, points, signals = {"L0": {"line": [[-20, 0], [0, 0]]}}, {}, {}
    for n in range(loops):
        x = 80 * n
        track[f"W{n}"] = {"line": [[x, 0], [x + 4, 0], [x + 14, 0]], "branches": [[[x + 4, 0], [x + 14, 9]]]}
        track[f"E{n}"] = {"line": [[x + 44, 0], [x + 54, 0], [x + 58, 0]], "branches": [[[x + 44, 9], [x + 54, 0]]]}
        track |= {f"T{n}-{y}": {"line": [[x + 14, y], [x + 44, y]]} for y in (0, 9)}
        track[f"L{n + 1}"] = {"line": [[x + 58, 0], [x + 80, 0]]}
        points |= {f"w{n}": {"at": [x + 4, 0]}, f"e{n}": {"at": [x + 54, 0]}}
        stands = [(0, 0, "east"), (44, 0, "east"), (44, 9, "east"), (14, 0, "west"), (14, 9, "west"), (58, 0, "west")]
        signals |= {f"S{n}-{i}": {"at": [x + dx, y], "faces": way} for i, (dx, y, way) in enumerate(stands)}
    neighbours = {"West": {"name": "West", "at": [-20, 0]}, "East": {"name": "East", "at": [80 * loops, 0]}}
    posts = {"T": {"name": "T", "locking": "derived"}}
    spec = {"version": 1, "name": "chain", "track": track, "points": points, "signals": signals}
    file = folder / f"chain-{loops}.yaml"
    text = json.dumps(spec | {"neighbours": neighbours, "posts": posts})
    file.write_text(text.replace("}, ", "},\n "))  # JSON is YAML too; the editor needs it in lines
    return str(file)


def measure(name):
    """Loading and the step are each the best of five."""
    seconds = []
    for _ in range(5):
        session.settle_memory()
        began = time.perf_counter()
        Gate(load(name))
        seconds.append(time.perf_counter() - began)
    tracemalloc.start()
    loaded = load(name)
    kept = Gate(loaded)
    size = tracemalloc.get_traced_memory()[0] / 2**20
    tracemalloc.stop()
    del kept
    steps = [step_times(loaded) for _ in range(5)]
    every, detector = map(min, zip(*steps, strict=True))
    figures = f"step {every:.0f} us, for a detector {detector:.0f} us, load {min(seconds):.2f} s, {size:.1f} MiB"
    print(f"{loaded.spec.name}, {len(loaded.plan.sections)} sections: {figures}")


def scale(folder):
    for name in ("kruiningen", chain_of_loops(folder, 5), chain_of_loops(folder, 55)):
        measure(name)
