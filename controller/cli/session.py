"""Brings a controller up on its boards in real time, and takes it down safely."""

import asyncio
import contextlib
import gc
import signal
import traceback
from collections.abc import AsyncIterator, Callable
from pathlib import Path
from typing import Any

from controller.cli.terminal import say
from controller.files.problems import InputError
from controller.interlocking.model import Text
from controller.runtime.controller import WAITING, Controller, in_words
from controller.runtime.journal import Journal
from controller.runtime.readers import Timing
from controller.station.station import Station
from controller.wiring.boards import make_boards
from controller.wiring.wiring import Wiring
from firmware_bridge.cause import Cause

_ACCIDENT = Text("Accident: {}.", "Ongeval: {}.")
_BUG = Text("Something went wrong inside seinhuis: {}.", "Er ging iets mis in seinhuis: {}.")


@contextlib.asynccontextmanager
async def running(station: Station, wiring: Wiring, state: Path | None = None) -> AsyncIterator[Controller]:
    async with prepared(station, wiring, state) as (controller, start):
        start()
        yield controller


@contextlib.asynccontextmanager
async def prepared(
    station: Station, wiring: Wiring, state: Path | None
) -> AsyncIterator[tuple[Controller, Callable[[], None]]]:
    """Gives the controller and a function that starts it. Do slow work first, since armed boards allow no pause."""
    loop = asyncio.get_running_loop()
    with contextlib.ExitStack() as stack:
        boards = make_boards(station.plan, wiring, loop)
        journal = Journal(state, station, loop.call_soon_threadsafe) if state else None
        if journal:
            stack.callback(journal.close)
        controller = Controller(station, wiring, boards, Timing(loop), journal)

        def on_bug(_: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
            error = context.get("exception")
            if isinstance(error, Exception) and not isinstance(error, ConnectionError):
                controller.raise_fault(_BUG.format(repr(error)), halt=True)
                traceback.print_exception(error)

        def start() -> None:
            stack.callback(controller.stop)
            loop.set_exception_handler(on_bug)
            controller.start()
            if journal and journal.warning:
                controller.raise_fault(journal.warning)
            elif not wiring.boards and not (journal and journal.stored):
                controller.command("resume", "start")

        yield controller, start


async def first_answers(controller: Controller) -> None:
    """Waits until each board has answered or been missed. Raises an error if another seinhuis may be using one."""
    said = set()
    while waiting := [name for name, why in controller.silent.items() if why == WAITING]:
        for name in waiting:
            if (delay := controller.boards[name].delay) and name not in said:
                said.add(name)
                say(f"Board '{name}': {delay}.")
        await asyncio.sleep(0.02)
    for name, why in controller.silent.items():
        if controller.boards[name].in_use:
            raise InputError(f"board '{name}': {why}")


def report_faults(controller: Controller) -> None:
    """Prints each fault and notice when it appears."""
    shown: list[str] = []

    def report(_: object) -> None:
        now = [f"Fault: {fault.en}" for fault in controller.faults() if WAITING not in fault.en]
        now += [f"Note: {notice.en}" for notice in controller.notices()]
        for line in now:
            if line not in shown:
                say(line)
        shown[:] = now

    controller.observers.append(report)
    report(())


def report_accident(controller: Controller, what: Cause) -> None:
    controller.raise_fault(_ACCIDENT.format(in_words(what)), halt=True)


def settle_memory() -> None:
    """Exempts the model's many small, lasting objects from garbage collection, which would stall the loop."""
    if gc.get_freeze_count():  # a station that was loaded before this one is garbage now
        gc.unfreeze()
        gc.collect()
    gc.freeze()
    gc.set_threshold(700, 10, 10)  # from here on, many short collections are better than a long one


def stop_on_signals() -> None:
    """Treats a polite kill, or a closed terminal, as Ctrl-C."""
    task, loop = asyncio.current_task(), asyncio.get_running_loop()
    assert task
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(task.cancel))
