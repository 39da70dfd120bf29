"""The short visit to the boards that `safe` and `doctor` make."""

import asyncio
import sqlite3
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from controller.files.problems import InputError
from controller.interlocking import engine
from controller.interlocking.conditions import Values
from controller.runtime import journal_file, saved_state
from controller.station.station import Station
from controller.wiring.boards import make_boards
from controller.wiring.wiring import Drive, Pin, Wiring
from firmware_bridge.board import BEAT_SECONDS, Board, Level, Pulse, Servo
from firmware_bridge.cause import Cause

_LEAST_SECONDS = 0.5


class Visit:
    """A short connection to the boards, which puts every output safe and reads the inputs.

    No point or bridge moves, and a relay that holds one goes on holding.
    """

    def __init__(self) -> None:
        self.verdicts: dict[str, str | None] = {}  # why each board was missed, or None for one that has answered
        self.levels: dict[Pin, bool] = {}
        self.boards: dict[str, Board] = {}

    def connected(self, board: str, inputs: Mapping[str, bool]) -> None:
        self.verdicts[board] = None
        self.levels |= {Pin(board, pin): active for pin, active in inputs.items()}

    def lost(self, board: str, why: Cause) -> None:
        self.verdicts[board] = why

    def changed(self, board: str, pin: str, active: bool) -> None:
        self.levels[Pin(board, pin)] = active

    async def make(self, station: Station, wiring: Wiring, state: Path) -> None:
        """Opens the boards, waits, and closes them. A relay that its board has let go is put as saved in `state`."""
        drives = [_left_alone(drive) for drive in wiring.drives if not _is_servo_that_stays(drive)]
        made = make_boards(station.plan, replace(wiring, drives=drives), asyncio.get_running_loop())
        self.boards = {name: made[name] for name in wiring.boards}
        real_drives = [drive for drive in drives if drive.board in self.boards]
        self._write_safe_values(real_drives, _as_last_saved(station, state))
        travels = [drive.channel.milliseconds / 1000 for drive in real_drives if isinstance(drive.channel, Servo)]
        try:
            for board in self.boards.values():
                board.open(self)
            await self._wait_for_the_arms(max([_LEAST_SECONDS, *travels]))
        finally:
            for board in self.boards.values():
                board.close()

    def _write_safe_values(self, drives: list[Drive], saved: Values) -> None:
        for drive in drives:
            channel = drive.channel
            if not isinstance(channel, Pulse):
                value = drive.value(saved) if channel.safe is None else channel.safe
                self.boards[drive.board].write(channel.pin, value)

    async def _wait_for_the_arms(self, seconds: float) -> None:
        """Keeps the boards alive while the signal arms fall. The time runs once every board is heard or missed."""
        while seconds > 0:
            for board in self.boards.values():
                board.beat()
            await asyncio.sleep(BEAT_SECONDS)
            if len(self.verdicts) == len(self.boards):
                seconds -= BEAT_SECONDS


def _is_servo_that_stays(drive: Drive) -> bool:
    return isinstance(drive.channel, Servo) and not drive.channel.safe


def _left_alone(drive: Drive) -> Drive:
    """Has a relay without a safe value keep the level that its board gives it now."""
    if isinstance(drive.channel, Level) and drive.channel.safe is None:
        return replace(drive, channel=replace(drive.channel, adopt=True))
    return drive


def _as_last_saved(station: Station, state: Path) -> Values:
    """Returns the saved values, or those at rest: an unreadable state must not keep a signal from going to stop."""
    try:
        saved = journal_file.read_state(state / journal_file.FILE, beside_a_writer=True)
    except (journal_file.DamagedError, InputError, sqlite3.Error, OSError):
        saved = journal_file.Saved()
    kept = saved_state.match(station, saved.values, saved.meanings, is_edited=False).values
    return engine.start(station.model, stored=kept).values
