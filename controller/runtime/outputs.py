"""From the state to output pins. A safe value goes out at once; any other waits to be released."""

from collections.abc import Callable, Collection, Mapping

from controller.interlocking.conditions import Values, Watchers
from controller.runtime.throws import Throws
from controller.wiring.wiring import Wiring
from firmware_bridge.board import OFF, Board, Pulse


class Outputs:
    """The outputs for signals, feeds, lamps and running motors. The start of a mechanism's move is up to `Throws`."""

    def __init__(self, wiring: Wiring, boards: Mapping[str, Board], throws: Throws, values: Callable[[], Values]):
        self._all, self._boards, self._throws, self._values = wiring.drives, boards, throws, values
        self._drives = [drive for drive in wiring.drives if not throws.writes(drive)]
        self._watchers = Watchers([when for when, _ in drive.cases] for drive in self._drives)
        self._sent: list[int] = []
        self._unreleased: set[int] = set()
        self._awaiting_turn: set[int] = set()
        throws.on_start = self._start_motors

    def start(self, misplaced: Collection[str]) -> None:
        """Gives each board the whole state, before it is opened. No solenoid fires, and nothing `misplaced` moves."""
        values = self._values()
        self._throws.start(misplaced)
        self._sent = [drive.value(values) for drive in self._drives]
        for drive in self._all:
            must_wait = drive.element in misplaced and self._throws.writes(drive)
            if not (must_wait or isinstance(drive.channel, Pulse)):
                self._boards[drive.board].write(drive.channel.pin, drive.value(values))

    def restrict(self, changed: Collection[str]) -> None:
        """Writes the outputs that go to their safe value, and keeps the others for `release`."""
        values = self._values()
        for index in self._watchers.of(changed):
            drive = self._drives[index]
            safe = OFF if isinstance(drive.channel, Pulse) else drive.channel.safe
            if drive.value(values) == safe:
                self._write(index)
            else:
                self._unreleased.add(index)
        self._throws.follow(changed)

    def release(self) -> None:
        """Writes the outputs that have waited for the state to be in the journal."""
        released, self._unreleased = self._unreleased, set()
        for index in sorted(released):
            if self._drives[index].kind == "motor":
                self._awaiting_turn.add(index)
            else:
                self._write(index)
        self._throws.release()
        self._start_motors()

    def _start_motors(self) -> None:
        for index in sorted(self._awaiting_turn - self._unreleased):
            if not self._throws.is_waiting(self._drives[index].element):
                self._awaiting_turn.remove(index)
                self._write(index)

    def _write(self, index: int) -> None:
        drive = self._drives[index]
        if (value := drive.value(self._values())) != self._sent[index]:
            self._sent[index] = value
            self._boards[drive.board].write(drive.channel.pin, value)
