"""The neighbours, when nobody works them by hand. They use the same commands as a person."""

from itertools import count

from controller.apparatus.key import HAND
from controller.operation.desk import Desk

_THINK_SECONDS = 1.0
_QUIET_SECONDS = 25.0  # between trains, in which the line is the signalman's own
_LEAVING_SECONDS = 3.0


class Neighbours:
    """They block and unblock from what the detectors show. On the emulator they also send trains."""

    def __init__(self, desk: Desk) -> None:
        self._desk, self._controller = desk, desk.controller
        self._names = list(dict.fromkeys(self._controller.station.plan.neighbours.values()))[::-1]
        self._numbers = count(1)
        self._train: str | None = None
        self._due = 0.0
        self._could_block: dict[str, float] = {}

    def start(self) -> None:
        for name in self._names:
            self._block(name)
            self._try(f"press {name}.unblock")
        if self._desk.emulator and self._names:
            self._traffic()
        self._controller.clock.call_later(_THINK_SECONDS, self.start)

    def _allowed(self, command: str) -> bool:
        return self._controller.station.model.allows(command).holds(self._controller.values)

    def _try(self, command: str) -> bool:
        return self._allowed(command) and not self._desk.run(command, "neighbour")

    def _block(self, name: str) -> None:
        station, now = self._controller.station, self._controller.clock.time()
        seen = station.movements.watched(station.workings[f"signal.{name}"].sections)
        if not seen or not self._allowed(f"press {name}.block"):
            self._could_block.pop(name, None)
        elif now - self._could_block.setdefault(name, now) >= _LEAVING_SECONDS:
            self._try(f"press {name}.block")

    def _traffic(self) -> None:
        now, trains = self._controller.clock.time(), self._desk.trains()
        assert self._desk.emulator
        if self._train in trains and self._train:
            train = self._desk.emulator.railway.trains[self._train]
            if not train.pieces and (train.at, train.way) in self._controller.station.plan.masts:
                self._try(f"press {trains[self._train]}.send")  # again, if an emergency stop came between
            elif not train.pieces:
                self._desk.run(f"remove {self._train}", "neighbour")
            self._due = now + _QUIET_SECONDS
        elif now >= self._due:
            self._send(trains)

    def _send(self, trains: dict[str, str]) -> None:
        values = self._controller.values
        waits = [wait for key, wait in self._controller.station.parts.waits.items() if values[key] == HAND]
        for name in [wait[0] for wait in waits] or self._names:
            if not self._allowed(f"press {name}.send"):
                for other in self._names:
                    if other != name:
                        self._try(f"press {other}.yield")
            if self._try(f"press {name}.send"):
                self._train = next(number for number in map(str, self._numbers) if number not in trains)
                self._desk.run(f"train {self._train} from {name}", "neighbour")
                self._desk.run(f"drive {self._train}" + (f" to {waits[0][1]}" if waits else ""), "neighbour")
                self._names.sort(key=lambda each: each == name)
                return
