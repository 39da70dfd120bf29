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
    """Opens the boards with every output safe. No point or bridge moves, and a relay that holds one goes on holding."""

    def __init__(self) -> None:
        self.verdicts: dict[str, str | None] = {}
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
        """A relay that its board has let go is put as the saved `state` has it."""
        drives = [_left_alone(d) for d in wiring.drives if not isinstance(d.channel, Servo) or d.channel.safe]
        made = make_boards(station.plan, replace(wiring, drives=drives), asyncio.get_running_loop())
        self.boards = {name: made[name] for name in wiring.boards}
        values, seconds = _as_last_saved(station, state), _LEAST_SECONDS
        for drive in (drive for drive in drives if drive.board in self.boards):
            if not isinstance(channel := drive.channel, Pulse):
                self.boards[drive.board].write(
                    channel.pin, drive.value(values) if channel.safe is None else channel.safe
                )
            if isinstance(channel, Servo):
                seconds = max(seconds, channel.milliseconds / 1000)
        try:
            for board in self.boards.values():
                board.open(self)
            while seconds > 0:  # for the arms to fall, once every board has been heard or missed
                for board in self.boards.values():
                    board.beat()
                await asyncio.sleep(BEAT_SECONDS)
                seconds -= BEAT_SECONDS * (len(self.verdicts) == len(self.boards))
        finally:
            for board in self.boards.values():
                board.close()


def _left_alone(drive: Drive) -> Drive:
    if isinstance(drive.channel, Level) and drive.channel.safe is None:
        return replace(drive, channel=replace(drive.channel, adopt=True))
    return drive


def _as_last_saved(station: Station, state: Path) -> Values:
    """A state that cannot be read must not keep the signals from going to stop."""
    try:
        saved = journal_file.read_state(state / journal_file.FILE, beside_a_writer=True)
    except (journal_file.DamagedError, InputError, sqlite3.Error, OSError):
        saved = journal_file.Saved()
    kept = saved_state.match(station, saved.values, saved.meanings, is_edited=False).values
    return engine.start(station.model, stored=kept).values
