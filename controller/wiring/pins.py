"""Hands out each pin once, to a use that it is fit for."""

from collections.abc import Callable, Container
from typing import NamedTuple, TypeVar

from controller.files.document import Word
from controller.files.problems import Problem
from controller.wiring.wiring import Pin, Wiring
from firmware_bridge import pinout
from firmware_bridge.board import Channel, Input, Level

Kind = TypeVar("Kind", bound=Channel)
_SHARED = "a contact between two sections"


class _Use(NamedTuple):
    """Who claimed a pin first, and on which line of the file."""

    user: str
    line: int


class Pins:
    """The register of who has each pin of a wiring. What is wrong with a claim is added to `problems`."""

    def __init__(self, wiring: Wiring, problems: list[Problem]) -> None:
        self.wiring, self.problems = wiring, problems
        self._uses: dict[Pin, _Use] = {}

    def claim(
        self,
        written: Word,
        user: str,
        make: Callable[[str], Kind],
        switches_power: bool = False,
        sharers: Container[str] = (),
    ) -> tuple[str, Kind]:
        """Gives the board of a pin such as `uno.D7`, and the channel that `make` makes of the pin's proper name.

        `switches_power` is for a relay, a solenoid or a motor. The `sharers` may have the same pin.
        """
        board, _, name = written.rpartition(".")
        kind = self.wiring.boards[board].kind
        spelt = pinout.spelling(kind, name)
        channel = make(spelt or name)
        pin = Pin(board, channel.pin)
        earlier = self._uses.get(pin)
        if spelt is None:
            self.problems.append(written.problem(f"a {kind} has no pin '{name}'; {pinout.how_to_name(kind)}"))
        elif earlier and earlier.user not in sharers:
            cause = f"{written} is already used for {earlier.user}, on line {earlier.line}"
            self.problems.append(written.problem(cause))
        elif why_unfit := pinout.unfit(kind, channel, switches_power):
            self.problems.append(written.problem(f"{written} {why_unfit}"))
        self._uses.setdefault(pin, _Use(user, written.line))
        return board, channel

    def reserve(self, written: Word, role: str, active_low: bool) -> None:
        """Keeps a pin that the board needs for itself from being claimed for an element."""
        self.claim(written, f"the {role} pin", lambda pin: Level(pin, active_low), switches_power=active_low)

    def listen(self, written: Word, user: str, active_low: bool, sees_trains: bool = False) -> Pin:
        """Claims a pin as an input of the wiring."""
        board, channel = self.claim(written, user, lambda pin: Input(pin, active_low, unknown_is_active=sees_trains))
        return self._add_input(written, board, channel)

    def listen_to_rail_contact(self, written: Word, active_low: bool) -> Pin:
        """Claims a pin for a rail contact, which the section on its other side may share."""
        board, channel = self.claim(written, _SHARED, lambda pin: Input(pin, active_low, brief=True), sharers=[_SHARED])
        return self._add_input(written, board, channel)

    def _add_input(self, written: Word, board: str, channel: Input) -> Pin:
        pin = Pin(board, channel.pin)
        if self.wiring.inputs.setdefault(pin, channel) != channel:
            self.problems.append(written.problem(f"{written} is active low in one place and high in another"))
        return pin
