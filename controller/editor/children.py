"""The other processes that the editor starts: the examiner, and seinhuis itself to run a station or flash a board."""

import asyncio
import contextlib
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from subprocess import DEVNULL, PIPE, STDOUT, Popen, TimeoutExpired
from typing import Any

from controller.files.problems import InputError

_CALM_SECONDS = 0.25  # the wait after an edit, in case the next one follows at once
_STOP_SECONDS = 10


@contextlib.contextmanager
def _started(*command: str | Path) -> Iterator["Popen[str]"]:
    """Runs a process for as long as the `with` lasts."""
    process = Popen(command, stdin=DEVNULL, stdout=PIPE, stderr=STDOUT, encoding="utf-8", errors="replace")
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(_STOP_SECONDS)
        except TimeoutExpired:
            process.kill()


async def _next_line(process: "Popen[str]") -> str:
    """Reads a line on a thread, since Windows cannot watch a pipe from the loop that we use."""
    assert process.stdout
    return await asyncio.to_thread(process.stdout.readline)


class Examiner:
    """The process that checks and proves the station after each change. `found` is always of the newest change."""

    def __init__(self, station_file: Path, wiring_file: Path) -> None:
        self._command = (sys.executable, "-P", "-m", "controller.editor.examining", station_file, wiring_file)
        self._task: asyncio.Task[None] | None = None
        self.found: dict[str, Any] = {}

    def begin(self) -> None:
        self.stop()
        self.found = {"verdict": "checking"}
        self._task = asyncio.create_task(self._examine())

    def stop(self) -> None:
        self.found = {}
        if self._task:
            self._task.cancel()

    async def _examine(self) -> None:
        await asyncio.sleep(_CALM_SECONDS)
        last = "it was ended from outside"
        with _started(*self._command) as process:
            while line := await _next_line(process):
                if line.startswith("{"):
                    self.found |= json.loads(line)
                last = line.strip()
        if self.found["verdict"] in ("checking", "proving"):
            self.found |= {"verdict": "undecided", "what": f"the proof broke off: {last[:200]}"}


class Seinhuis:
    """A second seinhuis process. It runs one command at a time, since each may need the boards."""

    def __init__(self) -> None:
        self._program = sys.orig_argv[: len(sys.orig_argv) - len(sys.argv) + 1]  # it is started as we were
        self._running = contextlib.ExitStack()
        self._listener: asyncio.Task[None] | None = None

    async def run(self, station_file: Path, *options: str | Path) -> str:
        """Runs a station, and returns the address of its panel."""
        process = await self._start("run", station_file.resolve(), "--port", "0", *options)
        said = ""
        while line := await _next_line(process):
            if address := re.search(r"Its panel: (http://127\.0\.0\.1:\d+/)$", line.strip()):
                self._listener = asyncio.create_task(self._drain(process))
                return address[1]
            said += line
        raise InputError(said.strip())

    async def flash(self, kind: str, port: str, name: str) -> str:
        """Flashes a board, and returns the last line that the command printed."""
        process = await self._start("flash", kind, f"--port={port}", f"--name={name}")
        output, _ = await asyncio.to_thread(process.communicate)
        said = output.strip().splitlines()
        if process.returncode:
            raise InputError(" ".join(said[-2:]))
        return said[-1]

    async def stop(self) -> None:
        await asyncio.to_thread(self._running.pop_all().close)

    async def _start(self, *arguments: str | Path) -> "Popen[str]":
        await self.stop()
        return self._running.enter_context(_started(*self._program, *arguments))

    async def _drain(self, process: "Popen[str]") -> None:
        """Discards the output, since a pipe that nobody reads would fill up and stop the railway."""
        while await _next_line(process):
            pass
