"""The longest time for which anything holds the control loop, and how soon a large layout starts."""

import asyncio
import statistics
import subprocess
import sys
import time

from controller.cli import loop, network, run
from controller.panel.assets import STATIC
from controller.runtime.controller import Controller
from hil_tests.plans import PLANS
from hil_tests.support import Running

SECONDS, TICK = 30, 0.001
LAYOUTS = {"club": "club", "club-junction-nx": str(PLANS["club-junction-nx"])}
# Fifty browsers load the page at once, over six connections each. Now and then each asks the coach the way to a task.
CROWD = """
import asyncio, aiohttp, pathlib, random, sys
url, static = sys.argv[1], pathlib.Path(sys.argv[2])
async def visit(rng):
    async with aiohttp.ClientSession(url, connector=aiohttp.TCPConnector(limit=6)) as client:
        async def get(route):
            async with client.get(route) as reply:
                return await reply.read()
        await asyncio.gather(get("/"), *(get(f"/static/{file.name}") for file in static.iterdir()))
        tasks = (await (await client.get("/panel/station")).json())["tasks"]
        async with client.ws_connect("/panel/live") as socket:
            async for _ in socket:
                if rng.random() < 0.01:
                    await client.post("/panel/coach", json={"task": rng.choice(tasks)["name"]})
async def main():
    print(flush=True)
    await asyncio.to_thread(input)
    await asyncio.gather(*(visit(random.Random(n)) for n in range(50)))
asyncio.run(main())
"""


async def gaps(seconds):
    """How late each tick of a fast timer is, in milliseconds."""
    late, end = [], time.perf_counter() + seconds
    while (began := time.perf_counter()) < end:
        await asyncio.sleep(TICK)
        late.append((time.perf_counter() - began - TICK) * 1000)
    return late


def summary(late):
    return f"longest {max(late):.1f} ms, 99.9th percentile {statistics.quantiles(late, n=1000)[-1]:.1f} ms"


async def crowded(station):
    """The watch begins as the controller opens its boards."""
    with network.listen("127.0.0.1", 0) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-c", CROWD, f"http://127.0.0.1:{port}", STATIC]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as crowd:
        crowd.stdout.readline()
        armed, start = asyncio.get_running_loop().create_future(), Controller.start
        Controller.start = lambda self: (armed.set_result(time.perf_counter()), start(self))
        options = run.Options(
            station,
            wiring=None,
            fallback=False,
            host="127.0.0.1",
            port=port,
            state=None,
            manual=False,
            auto=True,
            watch=False,
            mqtt=None,
        )
        running = asyncio.create_task(run.Run(options).until_stopped())
        began = await armed
        late = [(time.perf_counter() - began) * 1000, *await gaps(5)]
        crowd.stdin.write(b"\n")
        crowd.stdin.flush()
        late += await gaps(SECONDS - 5)
        Controller.start = start
        assert crowd.poll() is None, "the watchers have failed"
        crowd.kill()
        running.cancel()
        await asyncio.wait([running])
    return late


def hold(_):
    async def measure():
        print("an empty loop:", summary(await gaps(SECONDS)))
        for name, station in LAYOUTS.items():
            print(f"{name}, with the autopilot, the coach and 50 watchers:", summary(await crowded(station)))

    loop.run(measure())


def start(_):
    for name, station in LAYOUTS.items():
        seconds = []
        for _ in range(5):
            began = time.perf_counter()
            with Running(station) as running:
                running.state()
                seconds.append(time.perf_counter() - began)
        print(f"{name} answers after {statistics.median(seconds):.2f} s")
