"""A chip on an I2C bus. Its own thread talks to it, so that a stuck bus stalls nothing else."""

import contextlib
import importlib
import threading
import time
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Protocol

from firmware_bridge.advice import install_on_pi, join_group
from firmware_bridge.board import Channel, Listener, NoSuchHardwareError
from firmware_bridge.cause import Cause
from firmware_bridge.pi.timed import REST_SECONDS, TimedBoard

_STUCK_SECONDS = 0.3
_RETRY_SECONDS = 0.5
_VERIFY_SECONDS = 0.1
_POLL_SECONDS = 0.002
_CHECK_WIRES = Cause("check its wires and its power", "controleer de draden en de voeding")


class _ResetError(Exception):
    """The chip has forgotten its configuration, as it does when its power dips."""


class Bus(Protocol):
    """The part of smbus2 that we use."""

    def read_byte_data(self, address: int, register: int, /) -> int: ...
    def write_byte_data(self, address: int, register: int, value: int, /) -> None: ...
    def read_i2c_block_data(self, address: int, register: int, length: int, /) -> list[int]: ...
    def write_i2c_block_data(self, address: int, register: int, data: list[int], /) -> None: ...
    def close(self) -> None: ...


def _open_bus(number: int) -> Bus:
    try:
        bus: Bus = importlib.import_module("smbus2").SMBus(number)
    except ImportError:
        why = Cause("this machine has no smbus2", "deze computer heeft geen smbus2")
        raise NoSuchHardwareError(why.then(install_on_pi())) from None
    except OSError as error:
        if isinstance(error, PermissionError):
            advice = join_group(f"/dev/i2c-{number}", "i2c")
        elif number == 1:
            advice = Cause(
                "on a Pi, switch I2C on with 'sudo raspi-config nonint do_i2c 0'",
                "zet I2C op een Pi aan met 'sudo raspi-config nonint do_i2c 0'",
            )
        else:
            advice = Cause(
                "on a Pi, pins 3 and 5 of the header are 'bus: 1'", "op een Pi zijn pin 3 en 5 van de header 'bus: 1'"
            )
        why = Cause(
            f"I2C bus {number} cannot be opened ({error.strerror})",
            f"I2C-bus {number} is niet te openen ({error.strerror})",
        )
        raise NoSuchHardwareError(why.then(advice)) from None
    return bus


def _cause_of(error: Exception) -> Cause:
    if isinstance(error, _ResetError):
        return Cause("the chip was reset", "de chip is gereset").then(_CHECK_WIRES)
    if isinstance(error, OSError):
        return Cause.quoted(error.strerror or error).then(_CHECK_WIRES)
    return Cause(f"its driver failed ({error!r})", f"het stuurprogramma gaf een fout ({error!r})")


class Chip(TimedBoard):
    """A board at an I2C address. After any error it is lost, and is then configured anew until that works."""

    def __init__(self, name: str, channels: Sequence[Channel], bus: int, address: int) -> None:
        super().__init__(name, channels)
        self.configured = False
        self._bus = _open_bus(bus)
        self._address = address
        self._wake = threading.Event()
        self._busy_since: float | None = None  # when the thread began the transfers that it is busy with
        self._attempt = 0  # a message from the thread counts only for the attempt that it belongs to
        self._inputs: Mapping[str, bool] = {}
        self._closing = False
        self._thread = threading.Thread(target=self._run, name=f"i2c {name}", daemon=True)

    @abstractmethod
    def _configure(self, levels: Mapping[str, int]) -> None: ...

    @abstractmethod
    def _is_configured(self) -> bool: ...

    @abstractmethod
    def _output(self, levels: Mapping[str, int], changed: Sequence[str]) -> None: ...

    def _input(self) -> Mapping[str, bool]:
        return {}

    def open(self, listener: Listener) -> None:
        super().open(listener)
        self._thread.start()

    def beat(self) -> None:
        since = self._busy_since
        if since is not None and time.monotonic() - since > _STUCK_SECONDS:
            self._busy_since = None
            self._lose(Cause("the I2C bus is stuck; check SDA and SCL", "de I2C-bus zit vast; controleer SDA en SCL"))

    def close(self) -> None:
        if self._closing:
            return
        if self._thread.is_alive() and self._disarm() and self.configured:
            time.sleep(REST_SECONDS)  # for the arms to fall
        self._closing = True
        self._wake.set()
        if self._thread.is_alive():
            self._thread.join(_STUCK_SECONDS)
        self._bus.close()

    def _put(self, pin: str) -> None:
        self._wake.set()

    def _lose(self, why: Cause) -> None:
        self._attempt += 1
        self.connected = self.configured = False
        self._disarm()
        self._listener.lost(self.name, why)

    def _begin(self, inputs: Mapping[str, bool]) -> None:
        """Starts the outputs of a chip that has been configured. It counts as connected once all servos have begun."""
        self.configured = True
        self._inputs = inputs
        delay = self._arm()
        self._loop.call_later(delay, self._if_current, self._attempt, self._connect)

    def _connect(self) -> None:
        self.connected = True
        self._listener.connected(self.name, self._inputs)

    def _report(self, inputs: Mapping[str, bool]) -> None:
        before, self._inputs = self._inputs, inputs
        for pin, active in inputs.items():
            if self.connected and active != before[pin]:
                self._listener.changed(self.name, pin, active)

    def _if_current(self, attempt: int, action: Callable[[], None]) -> None:
        if attempt == self._attempt and not self._closing:
            action()

    def _post(self, attempt: int, action: Callable[[], None]) -> None:
        """Hands an action from the chip's thread to the control loop."""
        with contextlib.suppress(RuntimeError):  # the loop has closed
            self._loop.call_soon_threadsafe(self._if_current, attempt, action)

    def _run(self) -> None:
        while not self._closing:
            attempt = self._attempt
            try:
                self._serve(attempt)
            except Exception as error:
                self._busy_since = None
                cause = _cause_of(error)
                why = Cause(f"I2C address {self._address:#04x}: {cause}", f"I2C-adres {self._address:#04x}: {cause.nl}")
                self._post(attempt, partial(self._lose, why))
                time.sleep(_RETRY_SECONDS)

    def _serve(self, attempt: int) -> None:
        """Configures the chip, and then sends its outputs and reads its inputs until it is lost or closed."""
        self._busy_since = verified_at = time.monotonic()
        sent = dict(self.levels)
        self._configure(sent)
        inputs = self._input()
        self._post(attempt, partial(self._begin, inputs))
        last_round = False
        while attempt == self._attempt and not last_round:
            self._busy_since = None
            self._wake.wait(_POLL_SECONDS if self.input_pins else _VERIFY_SECONDS)
            self._wake.clear()
            last_round = self._closing
            self._busy_since = now = time.monotonic()
            levels = dict(self.levels)
            if changed := [pin for pin in levels if levels[pin] != sent[pin]]:
                self._output(levels, changed)
                sent = levels
            read = self._input()
            if read != inputs or now - verified_at >= _VERIFY_SECONDS:  # a reset changes how inputs read
                verified_at = now
                if not self._is_configured():
                    raise _ResetError
            if read != inputs:
                inputs = read
                self._post(attempt, partial(self._report, inputs))
