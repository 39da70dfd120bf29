"""`seinhuis run`."""

import asyncio
import contextlib
import io
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import segno
from aiohttp import web

from controller.cli import network, session, systemd, watch
from controller.cli.terminal import Terminal, say
from controller.commissioning.commissioning import Commissioning
from controller.commissioning.findings import Findings
from controller.files.problems import InputError
from controller.interlocking.model import Text
from controller.operation import thinking
from controller.operation.autopilot import Autopilot
from controller.operation.desk import CommandDesk
from controller.operation.dispatcher import Decision
from controller.operation.language import words_of
from controller.operation.timetable import load_timetable
from controller.panel.access import SUPERVISOR, Access
from controller.panel.server import Panel
from controller.runtime.controller import Controller, in_words
from controller.runtime.journal import state_folder
from controller.signalling.halt import RUNNING
from controller.signalling.parts import Installation
from controller.station import files
from controller.station.station import Station
from controller.wiring.emulated import all_emulated
from controller.wiring.files import load_wiring
from firmware_bridge.board import NoSuchHardwareError
from firmware_bridge.cause import Cause

_MODES = {"emulator": "the emulator", "hardware": "hardware", "mixed": "hardware and the emulator together"}
_FELL_BACK = Text(
    "Fell back to the emulator, and drives no hardware: {}.", "De emulator draait, en stuurt geen hardware aan: {}."
)
_NOT_TAKEN = Text("The file was not taken. {}", "Het bestand is niet overgenomen. {}")
SWITCH_SECONDS = 0.0002  # the planner's thread gives way to the control loop this soon
_ACCEPTED_AT_ONCE = 4  # connections, in one turn of the loop
_MOST_WAITING = 1024  # connections that have not been accepted yet


@dataclass(frozen=True)
class Options:
    """What was given on the command line."""

    station: str
    wiring: Path | None
    fallback: bool
    host: str
    port: int | None
    state: Path | None
    manual: bool
    auto: bool | None
    watch: bool
    mqtt: network.MqttOptions | None
    timetable: Path | None = None


class _Services(NamedTuple):
    """What serves a controller while it runs: the way in for commands, the autopilot and the web server."""

    desk: CommandDesk
    autopilot: Autopilot | None
    access: Access
    runner: web.AppRunner


class Run:
    """One `seinhuis run`, from its options to its end."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._station = self._load()
        self._at_exit = contextlib.AsyncExitStack()
        self._findings = Findings()
        self._rewired = asyncio.Event()  # the guided test has corrected the wiring file

    def _load(self) -> Station:
        mqtt = self._options.mqtt
        return files.load(self._options.station, Installation(linked=frozenset(mqtt.links if mqtt else ())))

    async def until_stopped(self) -> None:
        """Runs the station. The broker is left last, when the boards are safe and closed and nobody can resume."""
        async with self._at_exit:
            await self._run()

    async def _run(self) -> None:
        options = self._options
        session.stop_on_signals()
        sys.setswitchinterval(SWITCH_SECONDS)
        self._terminal = Terminal()
        with network.listen(options.host, options.port) as self._listener:
            why_fallen_back = None
            while options.wiring and not why_fallen_back:
                why_fallen_back = await self._on_hardware(options.wiring)
            while True:
                await self._on_emulator(why_fallen_back)

    async def _on_emulator(self, why_fallen_back: Cause | None) -> None:
        """Runs on the emulator, until a watched station file has changed."""
        # After falling back, emulated trains must not change what is remembered of the real layout.
        state = None if why_fallen_back else self._options.state
        async with session.prepared(self._station, all_emulated(self._station), state) as (controller, start):
            services = await self._prepare(controller, state)
            start()
            if why_fallen_back:
                controller.remark("fallback", _FELL_BACK.format(in_words(why_fallen_back)))
            await self._serve(services)

    async def _on_hardware(self, file: Path) -> Cause | None:
        """Runs on the boards. Returns a reason to fall back, or None once the guided test has corrected the file."""
        options = self._options
        state = options.state or state_folder(file)
        try:
            async with session.prepared(*load_wiring(self._station, file), state) as (controller, start):
                services = await self._prepare(controller, state)
                start()
                if options.fallback:
                    await session.first_answers(controller)
                if not (options.fallback and controller.silent):
                    await self._serve(services)
                    return None
                return Cause.joined(
                    Cause(f"board '{name}': {why}", f"printplaat '{name}': {why.nl}")
                    for name, why in controller.silent.items()
                )
        except NoSuchHardwareError as error:
            if options.fallback:
                return error.why
            raise InputError(f"{error}. Add --fallback to run on the emulator instead.") from None

    async def _prepare(self, controller: Controller, state: Path | None) -> _Services:
        options = self._options
        desk = CommandDesk(controller)
        if desk.emulator:
            desk.emulator.railway.on_accident = partial(session.report_accident, controller)
        everywhere = controller.wiring.mode == "emulator" if options.auto is None else options.auto
        timetable = load_timetable(controller.station, options.timetable) if options.timetable else None
        if timetable and not (desk.emulator or desk.fleet):
            raise InputError("a timetable needs trains that seinhuis can drive; give the wiring a roster, as 'trains'")
        autopilot = None if options.manual else Autopilot(desk, everywhere, think=think_aside, timetable=timetable)
        address = network.address(options.host, self._listener.getsockname()[1])
        access = Access(options.host, address, controller.station.parts.posts, state)
        commissioning = Commissioning(controller, options.wiring, self._findings, self._rewired.set)
        panel = Panel(desk, commissioning, access, autopilot)
        runner = web.AppRunner(panel.app, access_log=None, shutdown_timeout=0.5)
        await runner.setup()
        session.settle_memory()
        return _Services(desk, autopilot, access, runner)

    async def _serve(self, services: _Services) -> None:
        """Serves the panel, the terminal and MQTT, until a watched station file changes or the wiring is corrected."""
        desk, autopilot, access, runner = services
        options = self._options
        controller = desk.controller
        work = [session.first_answers(controller), _take_commands(desk, self._terminal), systemd.keep_alive()]
        if options.mqtt:
            work.append(network.serve_mqtt(desk, options.mqtt, self._at_exit))
        tasks = [asyncio.create_task(each) for each in work]
        chores = asyncio.gather(*tasks, asyncio.Event().wait())  # which ends only when a chore fails
        watcher = asyncio.create_task(self._until_file_changes(controller))
        try:
            await web.SockSite(runner, self._listener.dup(), backlog=_ACCEPTED_AT_ONCE).start()
            self._listener.listen(_MOST_WAITING)  # asyncio has used `backlog` for the length of the queue too
            _announce(controller, access)
            session.report_faults(controller)
            if autopilot:
                autopilot.start()
            await next(asyncio.as_completed((chores, watcher)))
        finally:
            controller.command("halt", "shutdown")
            if autopilot:
                autopilot.stop()
            chores.cancel()
            for task in (watcher, *tasks):  # once one chore has failed, `chores` no longer reaches the rest
                task.cancel()
            await asyncio.gather(chores, watcher, *tasks, return_exceptions=True)
            await runner.cleanup()

    async def _until_file_changes(self, controller: Controller) -> None:
        """Returns when the station must start afresh. A file with a mistake leaves the last good one running."""
        if not self._options.watch:
            await self._rewired.wait()
            self._rewired.clear()
            return
        async for _ in watch.saves(files.find(self._options.station)):
            try:
                self._station = self._load()
            except InputError as error:
                controller.remark("watch", _NOT_TAKEN.format(str(error)))
            else:
                return


def think_aside(work: Callable[[], Decision], done: Callable[[Decision], None]) -> None:
    def finished(future: asyncio.Future[Decision]) -> None:
        if not future.cancelled():
            done(future.result())

    thinking.aside(work).add_done_callback(finished)


def _announce(controller: Controller, access: Access) -> None:
    say(f"{controller.station.spec.name} runs on {_MODES[controller.wiring.mode]}. Its panel: {access.address}")
    if access.keys:
        link = access.link(SUPERVISOR)
        say(f"Anyone on the network may watch there. The supervisor's link, which shows each post's: {link}")
        if sys.stdout.isatty():
            code = io.StringIO()
            segno.make(link).terminal(code, compact=True)
            say(code.getvalue())
    say("Type commands here if you like; Ctrl-C ends it.")
    if not RUNNING.holds(controller.values):
        say("Signals are at stop and feeds are off until you give 'resume'.")


async def _take_commands(desk: CommandDesk, terminal: Terminal) -> None:
    while (line := await terminal.line()) is not None:
        if words_of(line):
            try:
                refusal = desk.run(line, "terminal")
                say(f"Refused. {refusal.message}" if refusal else "Done.")
            except InputError as error:
                say(f"Not understood: {error}")
