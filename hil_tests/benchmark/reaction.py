"""From a detector's edge to the signal at stop."""

import asyncio
import contextlib
import statistics
import subprocess
import sys
import time
from functools import partial

import pytest
from aiohttp import web

from controller.cli import loop, network, run, session
from controller.commissioning.commissioning import Commissioning
from controller.operation.autopilot import Autopilot
from controller.operation.desk import CommandDesk
from controller.panel.access import Access
from controller.panel.server import Panel
from controller.wiring.emulated import all_emulated
from controller.wiring.wiring import OCCUPIED_SECONDS
from firmware_bridge.board import OFF, Input, Level
from firmware_bridge.pi.gpio import GpioBoard
from hil_tests.broker import Mosquitto
from hil_tests.simulated.pi import Pi
from hil_tests.simulated.real_time import RealTimeAtmega
from hil_tests.simulated.rig import arduino, rig
from hil_tests.support import CLEAR_A, station, until, wired

SAMPLES = 1000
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
        desk = CommandDesk(controller)
        autopilot = Autopilot(desk, everywhere=True, seed=0, think=run.think_aside)
        panel = Panel(desk, Commissioning(controller, None), Access("127.0.0.1", "", (), None), autopilot)
        runner = web.AppRunner(panel.app)
        await runner.setup()
        listener = network.listen("127.0.0.1", 0)
        await web.SockSite(runner, listener).start()
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/panel/live"
        with Mosquitto(folder) as broker, subprocess.Popen([sys.executable, "-c", WATCHERS, url]) as watchers:
            options = network.MqttOptions(
                broker.url, authority=None, name="bench", commands=False, jmri_channel="", links={}
            )
            mqtt = asyncio.create_task(network.serve_mqtt(desk, options))
            autopilot.start()
            await asyncio.sleep(2)
            yield
            autopilot.stop()
            watchers.kill()
            mqtt.cancel()
            await asyncio.wait([mqtt])  # the broker must still be there for the last messages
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


def uno():
    chip = RealTimeAtmega("uno", "board")
    chip.tell("fine")
    return chip


def stamp_pi(part, pin, level):
    began = time.monotonic() * 1e6
    part.set_input(pin, level)
    return began


def stamp_chip(part, pin, level):
    return part.stamp_input(pin, level)


async def bare_echo(board, part, output, detector, stamp, wait=0.0):
    """Copies the input to the output, with no interlocking between. It may `wait` as the filter does."""
    delays = []
    async with rig(board, {output: OFF}) as test:
        echo = partial(asyncio.get_running_loop().call_later, wait, board.write) if wait else board.write
        test.changed = lambda _, __, active: echo(output, int(active))
        for level in [0, 1] * (SAMPLES // 2):
            await asyncio.sleep(0.02)
            began = await asyncio.to_thread(stamp, part, detector, level)
            await asyncio.sleep(0.02)
            await until(lambda level=level: part.level(output) != level)
            delays.append((part.edges[output][-1][0] - began) / 1000 - wait * 1000)
    return delays


async def _latency(folder):
    sys.setswitchinterval(run.SWITCH_SECONDS)
    with pytest.MonkeyPatch.context() as patch:
        pins, board = Pi(patch).gpio, GpioBoard("board", [Level("17"), Input("27")], None, None, [])
        print("bare echo, GPIO:", spread(await bare_echo(board, pins, "17", "27", stamp_pi, OCCUPIED_SECONDS)))
    with uno() as chip:
        board = arduino("uno", [Level("D8"), Input("D2")], chip.port)
        print("bare echo, simulated Uno:", spread(await bare_echo(board, chip, "D8", "D2", stamp_chip)))
    for load, company in (("", contextlib.nullcontext()), (", busy", crowd(folder))):
        async with company:
            with pytest.MonkeyPatch.context() as patch:
                delays = await edge_to_stop(folder, "{kind: gpio}", Pi(patch).gpio, "17", "27", stamp_pi)
            print(f"edge to stop, GPIO{load}:", spread(delays))
            with uno() as chip:
                delays = await edge_to_stop(folder, f"{{kind: uno, port: {chip.port}}}", chip, "D8", "D2", stamp_chip)
            print(f"edge to stop, simulated Uno{load}:", spread(delays))


def latency(folder):
    loop.run(_latency(folder))
