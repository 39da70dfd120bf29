"""Hands out each pin once, to a use that it is fit for."""

from collections.abc import Callable, Container
from typing import TypeVar

from controller.files.document import Word
from controller.files.problems import Problem
from controller.wiring.wiring import Pin, Wiring
from firmware_bridge import pinout
from firmware_bridge.board import Channel, Input, Level

Kind = TypeVar("Kind", bound=Channel)
_SHARED = "a contact between two sections"


class Pins:
    """Who has each pin of a wiring."""

    def __init__(self, wiring: Wiring, problems: list[Problem]) -> None:
        self.wiring, self.problems = wiring, problems
        self._users: dict[Pin, tuple[str, int]] = {}

    def claim(
        self, written: Word, user: str, make: Callable[[str], Kind], power: bool = False, sharers: Container[str] = ()
    ) -> tuple[str, Kind]:
        """`power` is for a relay, a solenoid or a motor. The `sharers` may have the same pin."""
        board, _, name = written.rpartition(".")
        kind = self.wiring.boards[board].kind
        spelt = pinout.spelling(kind, name)
        channel = make(spelt or name)
        other, line = self._users.setdefault(Pin(board, channel.pin), (user, -1))
        if spelt is None:
            self.problems.append(written.problem(f"a {kind} has no pin '{name}'; {pinout.how_to_name(kind)}"))
        elif line >= 0 and other not in sharers:
            self.problems.append(written.problem(f"{written} is already used for {other}, on line {line}"))
        elif cause := pinout.unfit(kind, channel, power):
            self.problems.append(written.problem(f"{written} {cause}"))
        self._users[Pin(board, channel.pin)] = (other, written.line if line < 0 else line)
        return board, channel

    def reserve(self, written: Word, user: str, active_low: bool) -> None:
        self.claim(written, f"the {user} pin", lambda pin: Level(pin, active_low), power=active_low)

    def listen(self, written: Word, user: str | None, active_low: bool, sees_trains: bool = False) -> Pin:
        """With no `user`, it is a contact that the section on its other side may share."""
        sharers = () if user else [_SHARED]
        board, channel = self.claim(
            written, user or _SHARED, lambda pin: Input(pin, active_low, not user, sees_trains), False, sharers
        )
        pin = Pin(board, channel.pin)
        if self.wiring.inputs.setdefault(pin, channel) != channel:
            self.problems.append(written.problem(f"{written} is active low in one place and high in another"))
        return pin
