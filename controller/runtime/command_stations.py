"""Answers what happens at a command station without us: a short circuit, an emergency stop, a handset at work."""

from collections.abc import Callable, Mapping
from typing import Protocol

from controller.interlocking.conditions import Values
from controller.interlocking.model import Text
from controller.interlocking.refusal import Refusal
from controller.runtime.throws import Throws
from controller.station.station import Station
from controller.wiring.wiring import Drive, Pin, Wiring
from firmware_bridge.board import Board
from firmware_bridge.dcc.locomotive import Speed
from firmware_bridge.dcc.station import CommandStation, Track, Witness

WHO = "handset"
_INTERRUPTED = Text("Command station '{}' {}.", "Centrale '{}' {}.")
_IN_DUTCH = {
    Track.ON: "heeft baanspanning",
    Track.STOPPED: "heeft een noodstop gekregen",
    Track.OFF: "heeft de baanspanning uitgeschakeld",
    Track.SHORTED: "meldt kortsluiting",
}
_THROWN = Text(
    "A handset has thrown {} while it was locked. It is thrown back as soon as no train needs it.",
    "Een handregelaar heeft {} omgelegd terwijl die vast lag. Zodra geen trein hem nodig heeft, loopt hij terug.",
)


class Recipient(Protocol):
    """The control loop, as a command station sees it."""

    station: Station
    wiring: Wiring
    throws: Throws

    @property
    def values(self) -> Values: ...

    def command(self, text: str, who: str) -> Refusal | None: ...

    def raise_fault(self, fault: Text, halt: bool = False) -> None: ...

    def may_move(self, movable: str) -> bool: ...


class CommandStations(Witness):
    """All the command stations of one wiring."""

    def __init__(self, recipient: Recipient, boards: Mapping[str, Board]) -> None:
        self.on_handset: Callable[[str, int, Speed], None] = super().handset
        self.on_identified: Callable[[str, str, int], None] = super().identified
        self._recipient, self._station = recipient, recipient.station
        for board in boards.values():
            if isinstance(board, CommandStation):
                board.witness = self

    def delivered(self, board: str, pin: str) -> None:
        self._recipient.throws.delivered(Pin(board, pin))

    def powered(self, board: str) -> None:
        self._recipient.throws.advance()

    def interrupted(self, board: str, track: Track) -> None:
        self._recipient.raise_fault(_INTERRUPTED.format(board, Text(track.value, _IN_DUTCH[track])), halt=True)

    def handset(self, board: str, address: int, speed: Speed) -> None:
        self.on_handset(board, address, speed)

    def identified(self, board: str, pin: str, address: int) -> None:
        self.on_identified(board, pin, address)

    def thrown(self, board: str, pin: str, value: int) -> None:
        """A handset has thrown a point. Its lever follows if it is free. If not, the point's position is unknown."""
        recipient, plan = self._recipient, self._station.plan
        for drive in (drive for drive in recipient.wiring.drives if drive.pin == Pin(board, pin)):
            if drive.value(recipient.values) == value or self._follow_with_lever(drive, value):
                continue
            for name in (name for name in plan.mechanisms if drive.element in plan.moved_with(name)):
                recipient.throws.disturbed(name)
                is_needed = name in plan.movables and not recipient.may_move(name)
                recipient.raise_fault(_THROWN.format(self._station.parts.label(name)), halt=is_needed)
                recipient.throws.advance()

    def _follow_with_lever(self, drive: Drive, value: int) -> bool:
        """Moves the lever that gives this output this value, and says whether the locking allowed it."""
        model, values = self._station.model, self._recipient.values
        for command, rules in model.rules.items():
            is_its_lever = command.startswith("set ") and any(
                drive.element in rule.effect and drive.value({**values, **rule.effect}) == value for rule in rules
            )
            if is_its_lever and model.accepts(command, values):
                return self._recipient.command(command, WHO) is None
        return False
