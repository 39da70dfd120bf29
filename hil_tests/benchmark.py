"""`make bench`: the figures in docs/figures.md. Name some of the measures to run only those."""

import asyncio
import contextlib
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import pytest
from aiohttp import web

from controller.cli import network, run, session
from controller.cli.loop import new_loop
from controller.interlocking import engine
from controller.operation.autopilot import Autopilot
from controller.operation.coach import Coach
from controller.operation.desk import Desk
from controller.operation.simulation import Simulation
from controller.panel.access import Access
from controller.panel.server import Panel
from controller.runtime.commissioning import Commissioning
from controller.runtime.journal import Journal
from controller.safety.gate import Gate
from controller.station.files import load, shipped
from controller.wiring.emulated import all_emulated
from controller.wiring.wiring import OCCUPIED_SECONDS
from firmware_bridge.board import OFF, Input, Level
from hil_tests.simulated.atmega import Atmega
from hil_tests.simulated.pi import Pi
from hil_tests.simulated.rig import arduino, rig
from hil_tests.support import CLEAR_A, SEINHUIS, Running, station, until, wired
from hil_tests.test_mqtt import Mosquitto

SAMPLES = 200
WIRING = """version: 1
boards: {board: %s}
emulated: all
outputs: {signal.A: {led: board.%s}}
inputs: {track.bridge: {detector: board.%s, clear_after: 5 ms}}
"""
WATCHERS = """
import asyncio, aiohttp, sys
async def watch(client, reads):
    async with client.ws_connect(sys.argv[1], autoping=reads) as socket:
        while True:
            await (socket.receive() if reads else asyncio.sleep(99))
async def main():
    async with aiohttp.ClientSession() as client:
        await asyncio.gather(*(watch(client, n > 0) for n in range(50)))
asyncio.run(main())
"""


def spread(values):
    return f"median {statistics.median(values):.2f} ms, p99 {statistics.quantiles(values, n=100)[-1]:.2f} ms"


@contextlib.asynccontextmanager
async def crowd(folder):
    """A second station on the same loop, under the autopilot, with MQTT and fifty watchers, one of them stalled."""
    busy = station("kruiningen")
    async with session.running(busy, all_emulated(busy)) as controller:
        desk = Desk(controller)
        autopilot = Autopilot(desk, everywhere=True, seed=0, think=run._think_aside)
        runner = web.AppRunner(
            Panel(desk, Commissioning(controller, None), Access("127.0.0.1", (), None), autopilot).app
        )
        await runner.setup()
        listener = network.listen("127.0.0.1", 0)
        await web.SockSite(runner, listener).start()
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/panel/live"
        with Mosquitto(folder) as broker, subprocess.Popen([sys.executable, "-c", WATCHERS, url]) as watchers:
            mqtt = asyncio.create_task(network.serve_mqtt(desk, network.Mqtt(broker.url, None, "bench", False, "", {})))
            autopilot.start()
            await asyncio.sleep(2)
            yield
            autopilot.stop()
            watchers.kill()
            mqtt.cancel()
        await runner.cleanup()


async def edge_to_stop(folder, board, part, output, detector, stamp):
    """`stamp` gives the time in microseconds, by the clock of the part's own edges."""
    async with session.running(*wired(folder, WIRING % (board, output, detector)), folder / output) as controller:
        await until(lambda: not controller.silent)
        session.settle_memory()
        delays = []
        for command in ("resume", *CLEAR_A[:2]):
            controller.command(command, "bench")
        for _ in range(SAMPLES):
            await until(lambda: controller.values["track.bridge"] == "clear")
            for command in (
                "set Wijb.lever.A normal",
                "unseal Wijb.button.release-A",
                "press Wijb.button.release-A",
                CLEAR_A[2],
            ):
                controller.command(command, "bench")
            await until(lambda: part.level(output) == 1)
            await asyncio.sleep(0.02)
            began = await asyncio.to_thread(stamp, part, detector, 0)
            await asyncio.sleep(0.02)
            await until(lambda: part.level(output) == 0)
            delays.append((part.edges[output][-1][0] - began) / 1000 - OCCUPIED_SECONDS * 1000)
            part.set_input(detector, 1)
        return delays


def stamp_pi(part, pin, level):
    began = time.monotonic() * 1e6
    part.set_input(pin, level)
    return began


def stamp_chip(part, pin, level):
    part.set_input(pin, level, then="time")
    return part.answer()[0]


async def bare_echo():
    with Atmega("uno", "board") as chip:
        board, delays = arduino("uno", [Level("D8"), Input("D2")], chip.port), []
        async with rig(board, {"D8": OFF}) as test:
            test.changed = lambda _, __, active: board.write("D8", int(active))
            for level in [0, 1] * (SAMPLES // 2):
                began = await asyncio.to_thread(stamp_chip, chip, "D2", level)
                await asyncio.sleep(0.02)
                await until(lambda level=level: chip.level("D8") != level)
                delays.append((chip.edges["D8"][-1][0] - began) / 1000)
        return delays


async def _latency(folder):
    sys.setswitchinterval(run._SWITCH_SECONDS)
    print("bare echo through the simulated Uno:", spread(await bare_echo()))
    for busy in (False, True):
        async with crowd(folder) if busy else contextlib.nullcontext():
            with pytest.MonkeyPatch.context() as patch:
                delays = await edge_to_stop(folder, "{kind: gpio}", Pi(patch).gpio, "17", "27", stamp_pi)
            print(f"edge to stop, GPIO{', busy' * busy}:", spread(delays))
            with Atmega("uno", "board") as chip:
                delays = await edge_to_stop(folder, f"{{kind: uno, port: {chip.port}}}", chip, "D8", "D2", stamp_chip)
            print(f"edge to stop, simulated Uno{', busy' * busy}:", spread(delays))


def latency(folder):
    with asyncio.Runner(loop_factory=new_loop) as runner:
        runner.run(_latency(folder))


def step_time(loaded):
    """The median over the events of twenty minutes of traffic, in microseconds."""
    simulation, gate, events, times = Simulation(loaded, 0, False), Gate(loaded), [], []
    controller = simulation.emulation.controller
    apply = controller._apply
    controller._apply = lambda event: events.append((controller.state, event)) or apply(event)
    simulation.run(1200)
    for state, event in events:
        began = time.perf_counter()
        step = engine.step(loaded.model, state, event, 0)
        gate.bad_move(state.values, step.changed)
        gate.breach(step.state.values, step.changed)
        times.append(time.perf_counter() - began)
    return statistics.median(times) * 1e6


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
    file.write_text(
        json.dumps(spec | {"neighbours": neighbours, "posts": posts}, indent=0)
        .replace("\n", " ")
        .replace("}, ", "},\n ")
    )
    return str(file)


def scale(folder):
    print(f"one step with the gate at Kruiningen: median {step_time(station('kruiningen')):.0f} us")
    for loops in (5, 50):
        file, began = chain_of_loops(folder, loops), time.perf_counter()
        Gate(loaded := load(file))
        seconds = time.perf_counter() - began
        tracemalloc.start()
        kept = Gate(load(file))
        size = tracemalloc.get_traced_memory()[0] / 2**20
        tracemalloc.stop()
        del kept
        sections = len(loaded.plan.sections)
        print(f"{sections} sections: step {step_time(loaded):.0f} us, load {seconds:.2f} s, {size:.1f} MiB")


def process_figures(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK"), int(fields[21]) * os.sysconf(
        "SC_PAGESIZE"
    ) / 2**20


def rest(_):
    for options in (["--manual"], []):
        began = time.perf_counter()
        with Running("wantijbrug", *options) as running:
            running.state()
            start, (cpu, _) = time.perf_counter() - began, process_figures(running.process.pid)
            time.sleep(15)
            later, memory = process_figures(running.process.pid)
        print("run", *options, f"answers after {start:.2f} s, {(later - cpu) / 0.15:.1f}% of a core, {memory:.0f} MiB")


def planner(_):
    for name in shipped():
        coach, state, times = Coach(station(name)), engine.start(station(name).model), []
        for task in coach.goals.tasks(state.values):
            began = time.perf_counter()
            coach.to_task(state, task)
            times.append((time.perf_counter() - began) * 1000)
        print(f"planner at {name}: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms")


def endurance(folder):
    simulation = Simulation(station("wantijbrug"), 0, True)
    controller = simulation.emulation.controller
    journal = Journal(folder / "long", controller.station, lambda _: None)
    controller.observers.append(lambda changed: journal.save(controller.values, changed, print))
    controller.witnesses.append(lambda command, who, _: journal.log(who, command, "done"))
    for hours in (24, 48, 72):
        outcome = simulation.run(24 * 3600)
        size = sum(path.stat().st_size for path in (folder / "long").iterdir()) / 2**20
        print(f"{hours} h: {process_figures(os.getpid())[1]:.0f} MiB, journal {size:.1f} MiB, {outcome}")
    journal.close()


def proofs(folder):
    for name in shipped():
        began = time.perf_counter()
        with subprocess.Popen([SEINHUIS, "prove", name], stdout=subprocess.PIPE, text=True, cwd=folder) as process:
            states = process.stdout.read().splitlines()[1].split()[0]
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        print(f"prove {name}: status {status}, {states} states, {seconds:.0f} s, {usage.ru_maxrss / 1024:.0f} MiB")


def days(_):
    for name in shipped():
        for options in ([], ["--mischief"]):
            print(name, *options, end=": ", flush=True)
            subprocess.run([SEINHUIS, "simulate", name, "--hours", "8", "--seed", "1", *options])


if __name__ == "__main__":
    measures = {each.__name__: each for each in (latency, scale, rest, planner, endurance, proofs, days)}
    for chosen in sys.argv[1:] or measures:
        with tempfile.TemporaryDirectory() as scratch:
            measures[chosen](Path(scratch))
