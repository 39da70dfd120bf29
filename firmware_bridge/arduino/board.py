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
_RESET_DURING_SETUP = Cause(
    "it was reset while it was being set up; check its power",
    "hij is tijdens het instellen gereset; controleer de voeding",
)
_WENT_SAFE = Cause(
    "it went safe by itself, after a reset or a missed heartbeat",
    "hij is vanzelf naar de veilige stand gegaan, na een reset of een gemiste hartslag",
)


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
        for place, expander in enumerate(expanders):
            self._numbers[expander] = {
                pin: model.expander_pin(place, expander.pins.index(pin)) for pin in expander.channels
            }
            expander.on_write = partial(self._set, expander)
            expander.on_adjust = partial(self._configure_pin, expander)
        self._link: Link | None = None
        self._setup: asyncio.Task[None] | None = None
        self._configured = False
        self._armed = False
        self._inputs: int | None = None  # a bit for each pin; None until the board counts as connected
        self._heard_at = self._greeted_at = 0.0

    def open(self, listener: Listener) -> None:
        self._listener = listener
        self._loop = asyncio.get_running_loop()
        self._finder.want(self)

    def close(self) -> None:
        self._detach()
        self._finder.close()

    def beat(self) -> None:
        if not (self._link and self._configured):
            return
        now = self._loop.time()
        if now - self._heard_at > DEADLINE_SECONDS:
            why = Cause(
                f"it fell silent on {self._link.port}; check its lead and its power",
                f"hij is stilgevallen op {self._link.port}; controleer de kabel en de voeding",
            )
            self.missing(LinkError(why))
        elif not self._armed and now - self._greeted_at > _ARMING_SECONDS:
            self.missing(LinkError(_RESET_DURING_SETUP))
        else:
            flash_phase = int(now % FLASH_SECONDS * 1000)
            self._link.send(Message.BEAT, struct.pack("<H", flash_phase))

    def adjust(self, servo: Servo, value: int) -> None:
        self.channels[servo.pin] = servo
        self.written[servo.pin] = value
        self._configure_pin(self, servo.pin)

    def attach(self, link: Link) -> None:
        if link is not self._link:
            self._detach()
            self._link = link
            link.on_break = lambda: self.missing(link.error)
            self._setup = asyncio.create_task(self._configure(link))
            self._setup.add_done_callback(self._setup_ended)

    def missing(self, error: LinkError) -> None:
        """Reports the board and its expanders as lost. The heartbeat stops, so the board goes safe by itself."""
        self._detach()
        self.in_use = error.in_use
        self._listener.lost(self.name, error.why)
        for expander in self._expanders:
            self._listener.lost(expander.name, Cause(f"it hangs on '{self.name}'", f"hij hangt aan '{self.name}'"))

    def _detach(self) -> None:
        if self._setup:
            self._setup.cancel()
        if self._link:
            self._link.on_status = lambda _: None
            self._link.on_break = lambda: None
            self._link.on_bus_fault = lambda _: None
            self._link.disarm()
        self._link = self._setup = self._inputs = None
        self._configured = self._armed = False

    async def _configure(self, link: Link) -> None:
        try:
            identity = await link.hello()
            self._check_firmware(identity.version, link.port)
            self._check_identity(identity, link)
        except LinkError as error:
            if isinstance(error, SilenceError):
                link.broken = True  # the finder then opens the port anew, which resets the board
            self._setup = None
            self.missing(error)
            return
        for place, expander in enumerate(self._expanders):
            link.send(Message.EXPANDER, bytes([place, expander.address]))
        self._configured = True
        self._heard_at = self._greeted_at = self._loop.time()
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

    def _setup_ended(self, setup: asyncio.Task[None]) -> None:
        if setup.cancelled():
            return
        error = setup.exception()
        if error and setup is self._setup:
            why = Cause(f"it could not be set up ({error!r})", f"het instellen is mislukt ({error!r})")
            self.missing(LinkError(why))

    def _check_firmware(self, version: int, port: str) -> None:
        """Notes what an older firmware lacks, and raises LinkError if the wiring needs any of that."""
        flash = causes.flash_command(self.kind, port, self.name)
        reflash = Cause(f"stop seinhuis and give: {flash}", f"stop seinhuis en voer dit uit: {flash}")
        if not OLDEST_VERSION <= version <= VERSION:
            why = Cause(
                f"it speaks protocol {version}, not {VERSION}", f"hij gebruikt protocol {version}, niet {VERSION}"
            )
            raise LinkError(why.then(reflash))
        self.times_pulses = version > OLDEST_VERSION
        self.lacks = None if self.times_pulses else f"{_NEW_SINCE_OLDEST}; for that, {reflash}"
        if version < THROTTLES_SINCE and any(isinstance(each, Throttle) for each in self.channels.values()):
            why = Cause("its firmware has no throttle", "de firmware heeft geen rijregelaar")
            raise LinkError(why.then(reflash))
        if version < EXPANDERS_SINCE and self._expanders:
            chip = self._expanders[0].name
            why = Cause(f"its firmware cannot drive '{chip}'", f"de firmware kan '{chip}' niet aansturen")
            raise LinkError(why.then(reflash))

    def _check_identity(self, identity: Identity, link: Link) -> None:
        """Raises LinkError if this is not the board that the wiring describes."""
        if identity.name != self.name:
            link.broken = True  # so that the finder asks again who is there
            why = Cause(
                f"the board on {link.port} is now called '{identity.name}'",
                f"de printplaat op {link.port} heet nu '{identity.name}'",
            )
            raise LinkError(why)
        if identity.pins != self._model.pins:
            why = Cause(
                f"the board on {link.port} has {identity.pins} pins; correct its kind in the wiring",
                f"de printplaat op {link.port} heeft {identity.pins} pinnen; verbeter 'kind' in de bedrading",
            )
            raise LinkError(why)

    def _send(self, pin: str, value: int) -> None:
        self._set(self, pin, value)

    def _set(self, board: Board, pin: str, value: int) -> None:
        if self._link and self._configured:
            self._link.send(Message.SET, struct.pack("<BH", self._numbers[board][pin], value))

    def _status(self, status: Status) -> None:
        self._heard_at = self._loop.time()
        if status.phase != Phase.SAFE:
            self._armed = True
        elif self._armed:
            self.missing(LinkError(_WENT_SAFE))
        if status.phase == Phase.ARMED and status.inputs != self._inputs:
            self._report_inputs(status.inputs)

    def _report_inputs(self, bits: int) -> None:
        """Tells the listener which inputs have changed. The first report tells it that the board is connected."""
        before, self._inputs = self._inputs, bits
        for board, numbers in self._numbers.items():
            inputs = {pin: number for pin, number in numbers.items() if isinstance(board.channels[pin], Input)}
            levels = {pin: bool(bits >> number & 1) for pin, number in inputs.items()}
            if before is None:
                self._listener.connected(board.name, levels)
                continue
            for pin, active in levels.items():
                if active != bool(before >> inputs[pin] & 1):
                    self._listener.changed(board.name, pin, active)
