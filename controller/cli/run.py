"""`seinhuis run`."""

import asyncio
import contextlib
import errno
import socket
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from aiohttp import web

from controller.apparatus.halt import RUNNING
from controller.cli import session
from controller.cli.terminal import Terminal, say
from controller.files.problems import InputError
from controller.operation.desk import Desk
from controller.operation.language import words_of
from controller.operation.neighbours import Neighbours
from controller.panel.access import Access
from controller.panel.server import Panel
from controller.runtime.commissioning import Commissioning
from controller.runtime.controller import Controller
from controller.runtime.journal import state_folder
from controller.station.station import Station
from controller.wiring.emulated import all_emulated
from controller.wiring.files import load_wiring
from firmware_bridge.board import NoSuchHardwareError

DEFAULT_PORT = 8080
_MODES = {"emulator": "the emulator", "hardware": "hardware", "mixed": "hardware and the emulator together"}


@dataclass(frozen=True)
class Options:
    wiring: Path | None
    fallback: bool
    host: str
    port: int | None
    state: Path | None
    manual: bool


async def run(station: Station, options: Options) -> None:
    session.stop_on_signals()
    with _listen(options.host, options.port) as listener:
        reason = await _on_hardware(station, options, options.wiring, listener) if options.wiring else None
        # Emulated trains must not change what is remembered of the real layout.
        state = None if reason else options.state
        async with session.running(station, all_emulated(station), state) as controller:
            if reason:
                controller.remarks.append(f"Fell back to the emulator, and drives no hardware: {reason}.")
            await _serve(controller, options, listener)


async def _on_hardware(station: Station, options: Options, file: Path, listener: socket.socket) -> str:
    """Returns only to fall back, with the reason."""
    station, wiring = load_wiring(station, file)
    try:
        async with session.running(station, wiring, options.state or state_folder(file)) as controller:
            if options.fallback:
                await session.first_answers(controller)
            if not (options.fallback and controller.silent):
                await _serve(controller, options, listener)
            return "; ".join(f"board '{name}': {why}" for name, why in controller.silent.items())
    except NoSuchHardwareError as error:
        if options.fallback:
            return str(error)
        raise InputError(f"{error}. Add --fallback to run on the emulator instead.") from None


async def _serve(controller: Controller, options: Options, listener: socket.socket) -> None:
    desk, access = Desk(controller), Access(options.host)
    if desk.emulator:
        desk.emulator.railway.on_accident = partial(session.report_accident, controller)
    if not options.manual:
        Neighbours(desk).start()
    panel = Panel(desk, Commissioning(controller, options.wiring), access)
    runner = web.AppRunner(panel.app, access_log=None, shutdown_timeout=0.5)
    await runner.setup()
    try:
        await web.SockSite(runner, listener).start()
        _announce(controller, access, options.host, listener.getsockname()[1])
        session.report_faults(controller)
        await asyncio.gather(session.first_answers(controller), _take_commands(desk), asyncio.Event().wait())
    finally:
        controller.command("halt", "shutdown")
        await runner.cleanup()


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    if port is None:
        with contextlib.suppress(OSError):
            return socket.create_server((host, DEFAULT_PORT), family=family)
    try:
        return socket.create_server((host, port or 0), family=family)
    except (OSError, TypeError) as error:
        taken = isinstance(error, OSError) and error.errno == errno.EADDRINUSE
        cause = "it is in use; choose another with --port" if taken else str(error)
        raise InputError(f"cannot listen on {host}, port {port or DEFAULT_PORT}: {cause}") from None


def _announce(controller: Controller, access: Access, host: str, port: int) -> None:
    name = f"{socket.gethostname()}.local" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = f"http://{name}:{port}/"
    say(f"{controller.station.spec.name} runs on {_MODES[controller.wiring.mode]}. Its panel: {address}")
    if access.key:
        say(f"Anyone on the network may watch there. To work it, open {address}#key={access.key}")
    say("Type commands here if you like; Ctrl-C ends it.")
    if not RUNNING.holds(controller.values):
        say("Signals are at stop and feeds are off until you give 'resume'.")


async def _take_commands(desk: Desk) -> None:
    terminal = Terminal()
    while (line := await terminal.line()) is not None:
        if words_of(line):
            try:
                refusal = desk.run(line, "terminal")
                say(f"Refused. {refusal.message}" if refusal else "Done.")
            except InputError as error:
                say(f"Not understood: {error}")
