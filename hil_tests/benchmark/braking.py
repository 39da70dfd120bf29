"""From a stop detector's report on the wire to the stop command on the wire."""

import asyncio
import time

from controller.cli import loop, session
from controller.operation.desk import CommandDesk
from hil_tests.behind import DRIVEN
from hil_tests.benchmark.reaction import spread
from hil_tests.simulated.stations import serving, stand_in
from hil_tests.support import until, wired

SAMPLES = 200
LINKS = {"udp": "z21", "tcp": "dccex", "serial": "dccex"}


def wiring_for(kind, settings):
    """The shipped wiring without its Arduino."""
    lines = [line for line in DRIVEN[kind].read_text().splitlines() if "uno" not in line]
    return "\n".join(f"  cs: {{{settings}}}" if line.startswith("  cs:") else line for line in lines)


async def delays(folder, how):
    central, bus = stand_in(LINKS[how]), "R" if how == "udp" else "S"
    central.sensors = {f"{bus}{number}": number == 6 for number in range(1, 9)}
    stopped, found = [], []
    central.on_rails = lambda: central.on_the_rails(3).step or stopped.append(time.perf_counter())
    async with serving(central, how) as settings:
        loaded = wired(folder, wiring_for(LINKS[how], settings))
        async with session.running(*loaded, folder / how) as controller:
            desk = CommandDesk(controller)
            await until(lambda: not controller.silent)
            session.settle_memory()
            for _ in range(SAMPLES):
                for command in ("resume", "name Sik on track.east toward Ddr", "drive Sik"):
                    desk.run(command, "bench")
                desk.fleet.drivers["Sik"]._held_at = 0  # it need not wait for the arm at every start
                await until(lambda: central.on_the_rails(3).step)
                stopped.clear()
                began = time.perf_counter()
                central.sense(f"{bus}8", True)
                await until(lambda: stopped)
                found.append((stopped[0] - began) * 1000)
                central.sense(f"{bus}8", False)
                await asyncio.sleep(0.02)
    return found


def braking(folder):
    async def measure():
        for how, kind in LINKS.items():
            print(f"stop detector to stop command, {kind} over {how}:", spread(await delays(folder, how)))

    loop.run(measure())
