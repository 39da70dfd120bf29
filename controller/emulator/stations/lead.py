"""The lead from our client to a stand-in, in virtual time."""

import random
from collections.abc import Callable
from functools import partial

from controller.emulator.stations.central import Central
from firmware_bridge.board import Clock
from firmware_bridge.cause import Cause
from firmware_bridge.dcc.links import Link

_DELAY_SECONDS = 0.004


class Lead(Link):
    """The cable to a command station. It can be pulled out, and it loses the share `loss` of messages each way."""

    place = Cause("the stand-in", "de nabootsing")

    def __init__(self, central: Central, clock: Clock, loss: float = 0) -> None:
        self.central, self.loss, self._clock = central, loss, clock
        self._is_plugged_in = True
        self._is_open = False
        self._rng = random.Random(0)
        central.reply = lambda data: self._carry(self._deliver, data)

    def open(self, receive: Callable[[bytes], None], failed: Callable[[Cause], None]) -> None:
        super().open(receive, failed)
        self._is_open = True

    def send(self, data: bytes) -> None:
        self._carry(self.central.hear, data)

    def close(self) -> None:
        self._is_open = False

    def pause(self, seconds: float) -> None:
        """Virtual time cannot be waited for, and the messages keep their order anyway."""

    def plug(self, plugged_in: bool) -> None:
        self._is_plugged_in = plugged_in

    def _deliver(self, data: bytes) -> None:
        if self._is_open:
            self._receive(data)

    def _carry(self, to: Callable[[bytes], None], data: bytes) -> None:
        if self._is_plugged_in and self._rng.random() >= self.loss:
            self._clock.call_later(_DELAY_SECONDS, partial(to, data))
