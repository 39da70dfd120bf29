"""From the state to output pins. A safe value goes out at once; any other waits to be released."""

from collections.abc import Callable, Collection, Mapping

from controller.apparatus.halt import RUNNING
from controller.apparatus.movable import travel
from controller.interlocking.conditions import Values, Watchers
from controller.wiring.wiring import Drive, Wiring
from firmware_bridge.board import OFF, Board, Pulse

MOST_RETRIES = 2  # for a point that does not lie as it was told


class Outputs:
    def __init__(
        self,
        wiring: Wiring,
        boards: Mapping[str, Board],
        movables: Collection[str],
        may_move: Callable[[str], bool],
        driven: Callable[[str, str | None], None],
    ) -> None:
        self._drives, self._boards = wiring.drives, boards
        self._may_move, self._driven = may_move, driven
        self._watchers = Watchers([when for when, _ in drive.cases] for drive in self._drives)
        self._sent: dict[int, int] = {}
        self._waiting: set[int] = set()
        self._movers = {name: [d for d in self._drives if d.element == name] for name in movables}
        self._alarms = {travel(name): name for name in movables}
        self._retries = dict.fromkeys(movables, 0)
        self._to_repeat: set[str] = set()
        self._told: dict[str, str] = {}

    def start(self, values: Values) -> None:
        """Gives each board the whole state, before it is opened. No solenoid fires."""
        for index, drive in enumerate(self._drives):
            self._sent[index] = drive.value(values)
            if not isinstance(drive.channel, Pulse):
                self._boards[drive.board].write(drive.channel.pin, self._sent[index])
        self._told = {name: values[name] for name in self._movers}

    def connected(self, board: str, values: Values) -> None:
        for name, drives in self._movers.items():
            here = [drive for drive in drives if drive.board == board]
            if any(isinstance(drive.channel, Pulse) for drive in here):
                self.disturbed(name)
            elif here:
                self._driven(name, values[name])

    def disturbed(self, movable: str) -> None:
        """Nobody knows how it lies, so drive it again as soon as that is safe."""
        self._driven(movable, None)
        self._to_repeat.add(movable)

    def restrict(self, values: Values, changed: Collection[str]) -> None:
        for index in self._watchers.of(changed):
            drive = self._drives[index]
            safe = OFF if isinstance(drive.channel, Pulse) else drive.channel.safe
            if drive.value(values) == safe:
                self._write(index, values)
            else:
                self._waiting.add(index)
        for name in (self._alarms[each] for each in changed if each in self._alarms):
            if values[travel(name)] == "alarm" and self._retries[name] < MOST_RETRIES:
                self._retries[name] += 1
                self._to_repeat.add(name)

    def release(self, values: Values) -> None:
        """The state has been journalled."""
        waiting, self._waiting = self._waiting, set()
        for index in sorted(waiting):
            self._write(index, values)
        for name in {self._drives[index].element for index in waiting} & self._told.keys():
            if self._told[name] != values[name]:
                self._told[name], self._retries[name] = values[name], 0
                self._to_repeat.discard(name)
                self._driven(name, values[name])
        for name in [name for name in self._to_repeat if RUNNING.holds(values) and self._may_move(name)]:
            self._to_repeat.discard(name)
            for drive in self._movers[name]:
                self._send(drive, drive.value(values))
            self._driven(name, values[name])

    def _write(self, index: int, values: Values) -> None:
        value = self._drives[index].value(values)
        if value != self._sent[index]:
            self._sent[index] = value
            self._send(self._drives[index], value)

    def _send(self, drive: Drive, value: int) -> None:
        self._boards[drive.board].write(drive.channel.pin, value)
