"""Records every real pin, for a logic analyser's program such as PulseView."""

import re
from collections import deque
from collections.abc import Collection, Iterator
from functools import partial
from typing import NamedTuple

from controller.runtime.controller import Controller
from controller.wiring.wiring import Drive, Pin
from firmware_bridge.board import OFF, Aspect, Pulse, Servo

_MOST_EDGES = 50_000
_STEPS_A_SECOND = 10_000


class _Edge(NamedTuple):
    """One change of a pin's level."""

    time: float
    pin: Pin
    is_high: bool


class Recorder:
    """A recording of each input's level as its board reported it, and each output's as its board was told.

    A flashing output counts as on, and a servo as high while it is sent away from its first position.
    """

    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        wiring = controller.wiring
        self._drives = {drive.pin: drive for drive in wiring.drives if drive.board in wiring.boards}
        uses = {pin: use for pin, use in wiring.input_uses().items() if pin.board in wiring.boards}
        self._inputs = list(uses)
        self._names = {pin: drive.element for pin, drive in self._drives.items()} | uses
        self._oldest: dict[Pin, bool] = {}  # the levels before the first edge that is still kept
        self._latest: dict[Pin, bool] = {}
        self._edges: deque[_Edge] = deque()
        self._silent = set(wiring.boards)
        controller.pin_watchers.append(self._read)
        controller.observers.append(self._notice_connections)
        for name in wiring.boards:
            controller.boards[name].write_watchers.append(partial(self._written, name))

    def as_vcd(self) -> str:
        """Returns a value change dump, as in IEEE 1364, in steps of a tenth of a millisecond."""
        return "\n".join(self._lines()) + "\n"

    def _lines(self) -> Iterator[str]:
        codes = {pin: f"p{number}" for number, pin in enumerate(self._names)}
        yield from ("$timescale 100 us $end", "$scope module seinhuis $end")
        for pin, use in self._names.items():
            name = re.sub(r"[^\w.-]+", "_", f"{pin}_{use}", flags=re.ASCII)
            yield f"$var wire 1 {codes[pin]} {name} $end"
        yield from ("$upscope $end", "$enddefinitions $end", "#0")
        yield from (f"{self._oldest.get(pin, False):d}{code}" for pin, code in codes.items())
        now = self._controller.clock.time()
        start = self._edges[0].time if self._edges else now
        last_step = 0
        for edge in self._edges:
            step = round((edge.time - start) * _STEPS_A_SECOND)
            if step > last_step:
                last_step = step
                yield f"#{step}"
            yield f"{edge.is_high:d}{codes[edge.pin]}"
        yield f"#{max(round((now - start) * _STEPS_A_SECOND), last_step + 1)}"

    def _notice_connections(self, _: Collection[str]) -> None:
        if self._silent != self._controller.silent.keys():
            self._silent = set(self._controller.silent)
            for pin in self._inputs:
                self._read(pin)

    def _read(self, pin: Pin) -> None:
        if pin in self._names and (is_active := self._controller.inputs.level(pin)) is not None:
            self._note(pin, is_active != self._controller.wiring.inputs[pin].active_low)

    def _written(self, board: str, pin: str, value: int) -> None:
        if drive := self._drives.get(Pin(board, pin)):
            self._note(drive.pin, _is_high(drive, value))
            if isinstance(drive.channel, Pulse):
                ends = partial(self._note, drive.pin, drive.channel.active_low)
                self._controller.clock.call_later(drive.channel.milliseconds / 1000, ends)

    def _note(self, pin: Pin, is_high: bool) -> None:
        if self._latest.get(pin) != is_high:
            self._latest[pin] = is_high
            self._edges.append(_Edge(self._controller.clock.time(), pin, is_high))
        if len(self._edges) > _MOST_EDGES:
            forgotten = self._edges.popleft()
            self._oldest[forgotten.pin] = forgotten.is_high


def _is_high(drive: Drive, value: int) -> bool:
    if isinstance(drive.channel, Servo | Aspect):
        return value != next(iter(drive.positions.values()))
    return (value != OFF) != drive.channel.active_low
