"""An Arduino as a board: configured at each connection, and armed only while the heartbeat lasts."""

import asyncio
import struct
from collections.abc import Sequence
from functools import partial

from firmware_bridge.arduino import causes
from firmware_bridge.arduino.errors import LinkError, SilenceError
from firmware_bridge.arduino.expander import Expander
from firmware_bridge.arduino.finder import Finder
from firmware_bridge.arduino.link import Link
from firmware_bridge.arduino.models import Model
from firmware_bridge.arduino.protocol import (
    EXPANDERS_SINCE,
    OLDEST_VERSION,
    THROTTLES_SINCE,
    VERSION,
    BusFault,
    Identity,
    Message,
    Phase,
    Status,
    configuration,
)
from firmware_bridge.board import DEADLINE_SECONDS, FLASH_SECONDS, OFF, Board, Channel, Input, Listener, Servo, Throttle
from firmware_bridge.cause import Cause

_NEW_SINCE_OLDEST = (
    "The new firmware also catches a rail contact's pulse of 2 ms, where this one needs 5, and lets 'safe' and 'doctor'"
    " leave a point's relay as it is without a saved state"
)
_ARMING_SECONDS = 10.0


class ArduinoBoard(Board):
    """One Uno, Nano or Mega, with the expanders on its I2C bus."""

    def __init__(
        self,
        name: str,
        channels: Sequence[Channel],
        model: Model,
        ports: list[str],
        finder: Finder,
        expanders: Sequence[Expander] = (),
    ) -> None:
        super().__init__(name, channels)
        self.ports, self.kind = ports, model.kind
        self._model, self._finder, self._expanders = model, finder, expanders
        # For the board and for each expander, the number by which the firmware knows each pin.
        self._numbers: dict[Board, dict[str, int]] = {self: {pin: model.number(pin) or 0 for pin in self.channels}}
        for place, each in enumerate(expanders):
            self._numbers[each] = {pin: model.expander_pin(place, each.pins.index(pin)) for pin in each.channels}
            each.on_write, each.on_adjust = partial(self._set, each), partial(self._configure_pin, each)
        self._link: Link | None = None
        self._session: asyncio.Task[None] | None = None
        self._configured = False
        self._armed = False
        self._inputs: int | None = None  # None until it counts as connected
        self._heard = self._greeted = 0.0

    def open(self, listener: Listener) -> None:
        self._listener = listener
        self._loop = asyncio.get_running_loop()
        self._finder.want(self)

    def close(self) -> None:
        self._detach()
        self._finder.close()

    def beat(self) -> None:
        if self._link and self._configured:
            now = self._loop.time()
            if now - self._heard > DEADLINE_SECONDS:
                self.missing(
                    LinkError(
                        Cause(
                            f"it fell silent on {self._link.port}; check its lead and its power",
                            f"hij viel stil op {self._link.port}; controleer de kabel en de voeding",
                        )
                    )
                )
            elif not self._armed and now - self._greeted > _ARMING_SECONDS:
                self.missing(
                    LinkError(
                        Cause(
                            "it was reset while it was being set up; check its power",
                            "hij werd gereset tijdens het instellen; controleer de voeding",
                        )
                    )
                )
            else:
                self._link.send(Message.BEAT, struct.pack("<H", int(now % FLASH_SECONDS * 1000)))

    def adjust(self, servo: Servo, value: int) -> None:
        self.channels[servo.pin], self.written[servo.pin] = servo, value
        self._configure_pin(self, servo.pin)

    def attach(self, link: Link) -> None:
        if link is not self._link:
            self._detach()
            self._link = link
            link.on_break = lambda: self.missing(link.error)
            self._session = asyncio.create_task(self._configure(link))
            self._session.add_done_callback(self._ended)

    def missing(self, error: LinkError) -> None:
        """With no more heartbeats it goes safe by itself, if it has not already."""
        self._detach()
        self.in_use = error.in_use
        self._listener.lost(self.name, error.why)
        for each in self._expanders:
            self._listener.lost(each.name, Cause(f"it hangs on '{self.name}'", f"hij hangt aan '{self.name}'"))

    def _detach(self) -> None:
        if self._session:
            self._session.cancel()
        if self._link:
            self._link.on_status, self._link.on_break = lambda _: None, lambda: None
            self._link.on_bus_fault = lambda _: None
            self._link.disarm()
        self._link = self._session = self._inputs = None
        self._configured = self._armed = False

    async def _configure(self, link: Link) -> None:
        try:
            self._check(await link.hello(), link)
        except LinkError as error:
            link.broken |= isinstance(error, SilenceError)  # opening the port anew resets the board
            self._session = None
            self.missing(error)
            return
        for place, each in enumerate(self._expanders):
            link.send(Message.EXPANDER, bytes([place, each.address]))
        self._configured = True
        self._heard = self._greeted = self._loop.time()
        for board, numbers in self._numbers.items():
            for pin in numbers:
                self._configure_pin(board, pin)
        link.send(Message.ARM)
        link.on_status, link.on_bus_fault = self._status, self._bus_fault

    def _configure_pin(self, board: Board, pin: str) -> None:
        if self._link and self._configured:
            self._link.send(*configuration(board.channels[pin], self._numbers[board][pin], board.written.get(pin, OFF)))

    def _bus_fault(self, fault: BusFault) -> None:
        names = {each.address: each.name for each in self._expanders}
        self.missing(causes.on_the_bus(fault, names.get(fault.address, "?")))

    def _ended(self, session: asyncio.Task[None]) -> None:
        if not session.cancelled() and (error := session.exception()) and session is self._session:
            self.missing(LinkError(Cause(f"it could not be set up ({error!r})", f"instellen is mislukt ({error!r})")))

    def _check(self, identity: Identity, link: Link) -> None:
        flash = f"seinhuis flash {self.kind} --port {link.port} --name {self.name}"
        reflash = Cause(f"stop seinhuis and give: {flash}", f"stop seinhuis en geef: {flash}")
        if not OLDEST_VERSION <= identity.version <= VERSION:
            raise LinkError(
                Cause(
                    f"it speaks protocol {identity.version}, not {VERSION}; {reflash}",
                    f"hij spreekt protocol {identity.version}, niet {VERSION}; {reflash.nl}",
                )
            )
        self.times_pulses = identity.version > OLDEST_VERSION
        self.lacks = None if self.times_pulses else f"{_NEW_SINCE_OLDEST}; for that, {reflash}"
        if identity.version < THROTTLES_SINCE and any(isinstance(each, Throttle) for each in self.channels.values()):
            raise LinkError(
                Cause(f"its firmware has no throttle; {reflash}", f"de firmware heeft geen rijregelaar; {reflash.nl}")
            )
        if identity.version < EXPANDERS_SINCE and self._expanders:
            raise LinkError(
                Cause(
                    f"its firmware cannot drive '{self._expanders[0].name}'; {reflash}",
                    f"de firmware kan '{self._expanders[0].name}' niet aansturen; {reflash.nl}",
                )
            )
        if identity.name != self.name:
            link.broken = True  # so that the finder asks again who is there
            raise LinkError(
                Cause(
                    f"the board on {link.port} is now called '{identity.name}'",
                    f"de printplaat op {link.port} heet nu '{identity.name}'",
                )
            )
        if identity.pins != self._model.pins:
            raise LinkError(
                Cause(
                    f"the board on {link.port} has {identity.pins} pins; correct its kind in the wiring",
                    f"de printplaat op {link.port} heeft {identity.pins} pinnen; verbeter 'kind' in de bedrading",
                )
            )

    def _send(self, pin: str, value: int) -> None:
        self._set(self, pin, value)

    def _set(self, board: Board, pin: str, value: int) -> None:
        if self._link and self._configured:
            self._link.send(Message.SET, struct.pack("<BH", self._numbers[board][pin], value))

    def _status(self, status: Status) -> None:
        self._heard = self._loop.time()
        if status.phase != Phase.SAFE:
            self._armed = True
        elif self._armed:
            self.missing(
                LinkError(
                    Cause(
                        "it went safe by itself, after a reset or a missed heartbeat",
                        "hij ging vanzelf naar veilig, na een reset of een gemiste hartslag",
                    )
                )
            )
        if status.phase != Phase.ARMED:
            return
        before, self._inputs = self._inputs, status.inputs
        if before == status.inputs:
            return
        for board, numbers in self._numbers.items():
            inputs = {pin: number for pin, number in numbers.items() if isinstance(board.channels[pin], Input)}
            levels = {pin: bool(status.inputs >> number & 1) for pin, number in inputs.items()}
            if before is None:
                self._listener.connected(board.name, levels)
                continue
            for pin, active in levels.items():
                if active != bool(before >> inputs[pin] & 1):
                    self._listener.changed(board.name, pin, active)
