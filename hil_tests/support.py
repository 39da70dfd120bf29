"""Helpers that several test files share."""

import asyncio
import contextlib
import functools
import gc
import json
import re
import shutil
import subprocess
import sys
import threading
import time
import urllib.error
import urllib.request
from pathlib import Path

from controller.operation.emulation import Emulation
from controller.operation.scenario import Scenario
from controller.runtime import controller, throws
from controller.station import files
from controller.wiring.files import load_wiring
from hil_tests.simulated.clock import Clock

ROOT = Path(__file__).parents[1]
LAYOUTS = files.LAYOUTS
RELEASED_IMAGES = ROOT / "hil_tests/released/images"
SEINHUIS = str(Path(sys.executable).with_name("seinhuis"))
# These seconds only end a test that has failed. They are no bound on anything, so they allow for a busy machine.
PATIENCE = 60
VIRTUAL_PATIENCE = 20
# These are the commands that clear a signal, and that open the bridge, at Wantijbrug.
CLEAR_A = ["set key.A hand", "set key.A frame", "set Wijb.lever.A reverse"]
CLEAR_B = ["set key.B hand", "set key.B frame", "set Wijb.lever.B reverse"]
OPEN_BRIDGE = [
    "set Wijb.lever.lantern reverse",
    "set key.lantern hand",
    "set key.lantern box",
    "set key.Br hand",
    "set key.Br lock",
    "set Wijb.bolt reverse",
    "set bridge open",
]

# The tests share each loaded station. One that changes its station must load a copy of its own.
station = functools.cache(files.load)


def share_what_never_changes():
    """Caches the gate and the order of throws, which follow from the station and take longer than most tests."""
    controller.Gate = functools.lru_cache(32)(controller.Gate)
    throws.waits_for = functools.lru_cache(32)(throws.waits_for)
    gc.set_threshold(100_000, 50, 100)  # The caches hold many objects, and none of them is garbage.


def tool(name):
    """Gives the path of a program that the tests need."""
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    assert found, f"{name} is not installed; 'make test' installs it"
    return found


def in_loop(test):
    """Runs an async test on an ordinary asyncio loop, in real time."""

    @functools.wraps(test)
    def run(*args, **kwargs):
        asyncio.run(test(*args, **kwargs))

    return run


async def until(condition, explain=lambda: ""):
    now = asyncio.get_running_loop().time
    deadline = now() + (VIRTUAL_PATIENCE if Clock.running else PATIENCE)
    while not condition():
        assert now() < deadline, f"it never happened: {explain()}"
        await asyncio.sleep(0.005)


def wait_until(condition, explain=lambda: ""):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"it never happened: {explain()}"
        time.sleep(0.02)


def scenario(player, *lines):
    """Reads statements as the player's station understands them. An argument may hold several lines."""
    texts = [line for text in lines for line in text.splitlines() if line.strip()]
    statements = [player.desk.language.statement(text.split()) for text in texts]
    return Scenario("test", list(enumerate(statements, 1)))


async def passes(player, *lines):
    failure = await player.play(scenario(player, *lines))
    assert failure is None, str(failure)


def played(loaded, *lines):
    """Plays the lines on the emulator, where they must pass."""
    emulation = Emulation(station(loaded) if isinstance(loaded, str) else loaded)
    asyncio.run(passes(emulation, *lines))
    return emulation


def fault_text(controller):
    """Gives the controller's present faults in English, as one text."""
    return " ".join(fault.en for fault in controller.faults())


def edited(source, folder, *changes):
    """Copies a file into the folder, with each (old, new) replaced. A relative `source` is a shipped file."""
    text = (LAYOUTS / source).read_text()
    for old, new in changes:
        assert old in text, old
        text = text.replace(old, new)
    copy = folder / Path(source).name
    copy.write_text(text)
    return copy


def wired(folder, text, name="wantijbrug"):
    """Writes the text as a wiring file, and gives the station and that wiring."""
    path = folder / "wiring.yaml"
    path.write_text(text)
    return load_wiring(station(name), path)


def _command(chip, *arguments):
    """Gives the command line of seinhuis. Given a simulated ATmega to work, the program keeps to that chip's time."""
    program = chip.seinhuis if chip else [SEINHUIS]
    return [*program, *map(str, arguments)]


def seinhuis(*arguments, typed="", chip=None, **options):
    """Runs a command to its end, and gives its exit status and all that it printed."""
    command = _command(chip, *arguments)
    done = subprocess.run(command, input=typed, capture_output=True, text=True, timeout=10 * PATIENCE, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done.returncode, done.stdout + done.stderr


class Running:
    """`seinhuis run`, or another command that serves a page, as a process of its own."""

    def __init__(self, *arguments, stdin=subprocess.DEVNULL, chip=None, verb="run"):
        command = _command(chip, verb, *arguments, "--port", 0)
        self.process = subprocess.Popen(
            command, stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        self.said = ""
        threading.Thread(target=self._read, daemon=True).start()
        wait_until(lambda: "Ctrl-C" in self.said or self.process.poll() is not None, lambda: self.said)
        port = re.search(r"http://\S+:(\d+)/", self.said)
        assert port, self.said
        self.url = f"http://127.0.0.1:{port[1]}"

    def _read(self):
        for line in self.process.stdout:
            self.said += line

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(PATIENCE)
        self.process.kill()
        assert "Traceback" not in self.said, self.said

    def fetch(self, route, body=None, **headers):
        """Gives the status and the bytes of the answer. A body is posted, as JSON unless it is bytes."""
        data = body if isinstance(body, bytes | None) else json.dumps(body).encode()
        hyphenated = {name.replace("_", "-"): value for name, value in headers.items()}
        request = urllib.request.Request(self.url + route, data, hyphenated)
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with opener.open(request, timeout=PATIENCE) as response:
                return response.status, response.read()
        except urllib.error.HTTPError as error:
            return error.code, error.read()

    def request(self, route, body=None, **headers):
        status, data = self.fetch(route, body, **headers)
        return status, json.loads(data)

    def command(self, text, **headers):
        return self.request("/api/command", {"command": text}, **headers)

    def do(self, *commands):
        """Gives commands that must be accepted."""
        for text in commands:
            status, reply = self.command(text)
            assert status == 200, (text, reply)

    def state(self):
        return self.request("/api/state")[1]

    def value(self, element):
        return self.state()["elements"].get(element)

    def await_value(self, element, value):
        wait_until(lambda: self.value(element) == value, lambda: (element, self.value(element), self.said))
