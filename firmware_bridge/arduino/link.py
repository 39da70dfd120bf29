"""One open serial port. Numbered frames are sent again until the board has taken them, in order."""

from __future__ import annotations

import asyncio
import contextlib
import threading
from collections import deque
from collections.abc import Callable

import serial

from firmware_bridge.arduino import causes, ports, rivals
from firmware_bridge.arduino.errors import LinkError, RefusedError, SilenceError
from firmware_bridge.arduino.protocol import BAUD, BusFault, Decoder, Identity, Message, Reply, Status, frame
from firmware_bridge.cause import Cause

HELLO_SECONDS = 12.0  # a board resets when its port opens, and can take 9 s to start
_OPEN_SECONDS = 10.0
_BOOT_SECONDS = 2.0
_HELLO_EVERY = 0.25
_RESEND_SECONDS = 0.04
_MOST_RESENDS = 75
_MOST_IN_FLIGHT = 48  # bytes; the board's receive buffer holds 64

_opening: set[str] = set()  # the ports for which a thread still waits on the driver


async def open_port(port: str) -> serial.Serial:
    """Opens and locks a port, or raises LinkError. A driver that hangs holds up neither the loop nor the exit."""
    loop = asyncio.get_running_loop()
    outcome: asyncio.Future[serial.Serial | LinkError] = loop.create_future()
    stuck = LinkError(
        Cause(
            f"{port} hangs when it is opened; plug the board in again",
            f"{port} blijft hangen bij het openen; sluit de printplaat opnieuw aan",
        )
    )

    def deliver(result: serial.Serial | LinkError) -> None:
        if not outcome.done():
            outcome.set_result(result)
        elif not isinstance(result, LinkError):
            result.close()

    def work() -> None:
        result = _open_or_explain(port)
        _opening.discard(port)
        with contextlib.suppress(RuntimeError):  # the loop has closed
            loop.call_soon_threadsafe(deliver, result)

    if port in _opening:
        raise stuck
    _opening.add(port)
    threading.Thread(target=work, name=f"open {port}", daemon=True).start()
    try:
        result = await asyncio.wait_for(outcome, _OPEN_SECONDS)
    except TimeoutError:
        raise stuck from None
    if isinstance(result, LinkError):
        raise result
    return result


def _open_or_explain(port: str) -> serial.Serial | LinkError:
    try:
        if why := ports.why_unfit(port):
            return RefusedError(Cause(f"on {port}, {why}", f"op {port}: {why.nl}"))
        if rivals.is_locked(port):
            return causes.locked(port)
        return serial.Serial(port, BAUD, timeout=1, write_timeout=0.05, exclusive=True)
    except Exception as error:  # pyserial lets OSError, ValueError and termios.error through
        return causes.at_opening(port, error)


class Link:
    """The conversation with whatever is on one port. Once it is `broken`, `error` says why."""

    def __init__(self, port: serial.Serial) -> None:
        self.port = str(port.port)
        self.on_status: Callable[[Status], None] = lambda _: None
        self.on_bus_fault: Callable[[BusFault], None] = lambda _: None
        self.on_break: Callable[[], None] = lambda: None
        self.broken = False
        self.error = causes.gone(self.port)
        self._serial = port
        self._loop = asyncio.get_running_loop()
        self._decoder = Decoder()
        self._identity: asyncio.Future[Identity] | None = None
        self._unsent: deque[bytes] = deque()
        self._in_flight: deque[bytes] = deque()
        self._taken = 0  # how many frames the board has taken since HELLO
        self._resends = 0
        self._answered = False
        self._resend: asyncio.TimerHandle | None = None
        self._reader = threading.Thread(target=self._read, name=f"serial {self.port}", daemon=True)
        self._reader.start()

    @classmethod
    async def open(cls, port: str) -> Link:
        link = cls(await open_port(port))
        try:
            if link._resets_on_opening():
                # Bytes sent now would keep a Mega in its bootloader. The firmware says when it has started.
                link._identity = link._loop.create_future()
                await asyncio.wait([link._identity], timeout=_BOOT_SECONDS)
        except BaseException:
            link.close()
            raise
        return link

    def _resets_on_opening(self) -> bool:
        try:
            self._serial.dtr = True
        except OSError:
            return False
        return True

    async def hello(self) -> Identity:
        """Greets the board until it answers. This also puts the board in its safe state."""
        answer: asyncio.Future[Identity] = self._loop.create_future()
        self._identity = answer
        for _ in range(round(HELLO_SECONDS / _HELLO_EVERY)):
            self.disarm()
            await asyncio.wait([answer], timeout=_HELLO_EVERY)
            if answer.done():
                return answer.result()
            if self.broken:
                raise self.error
        raise SilenceError(Cause(f"nothing answers on {self.port}", f"op {self.port} antwoordt niets"))

    def send(self, message: Message, body: bytes = b"") -> None:
        number = (self._taken + len(self._in_flight) + len(self._unsent)) % 256
        self._unsent.append(frame(bytes([message, number]) + body))
        self._pump()

    def disarm(self) -> None:
        """Sends HELLO, which makes the board go safe and restarts the numbering."""
        self._taken = 0
        self._unsent.clear()
        self._in_flight.clear()
        self._stop_resending()
        self._write(frame(bytes([Message.HELLO])))

    def close(self) -> None:
        self.disarm()
        self.broken = True
        with contextlib.suppress(Exception):  # a port that has gone may fail at each step
            self._serial.cancel_read()
        self._reader.join(timeout=1)
        if not self._answered:
            with contextlib.suppress(Exception):
                self._serial.reset_output_buffer()  # closing would wait for a device that takes nothing
        with contextlib.suppress(Exception):
            self._serial.close()

    def _pump(self) -> None:
        """Sends as many waiting frames as the board's buffer has room for."""
        while self._unsent and sum(map(len, self._in_flight)) + len(self._unsent[0]) <= _MOST_IN_FLIGHT:
            self._in_flight.append(self._unsent.popleft())
            self._write(self._in_flight[-1])
        if self._in_flight and not self._resend and not self.broken:
            self._resend = self._loop.call_later(_RESEND_SECONDS, self._send_again)

    def _send_again(self) -> None:
        self._resend = None
        self._resends += 1
        if self._resends > _MOST_RESENDS:  # as when the board was reset while it was being configured
            why = Cause(
                f"the board on {self.port} takes no messages; check its lead and its power",
                f"de printplaat op {self.port} neemt geen berichten aan; controleer de kabel en de voeding",
            )
            self._break(LinkError(why))
        self._write(b"".join(self._in_flight))
        self._pump()

    def _stop_resending(self) -> None:
        self._resends = 0
        if self._resend:
            self._resend.cancel()
            self._resend = None

    def _write(self, data: bytes) -> None:
        try:
            if not self.broken:
                self._serial.write(data)
        except serial.SerialTimeoutException:
            pass  # pyserial also says so when we were only held up. What is lost is sent again, or the board goes safe
        except Exception as error:
            self._loop.call_soon(self._break, causes.at_transfer(self.port, error))

    def _read(self) -> None:
        try:
            while not self.broken:
                if data := self._serial.read(self._serial.in_waiting or 1):
                    for reply in self._decoder.feed(data):
                        self._loop.call_soon_threadsafe(self._received, reply)
        except Exception as error:
            with contextlib.suppress(RuntimeError):  # the loop has closed
                self._loop.call_soon_threadsafe(self._break, causes.at_transfer(self.port, error))

    def _received(self, reply: Reply) -> None:
        self._answered = True
        greeting = self._identity is not None and not self._identity.done()
        if isinstance(reply, Identity) and self._identity and greeting:
            self._identity.set_result(reply)
        elif isinstance(reply, BusFault) and not greeting:
            self.on_bus_fault(reply)
        elif isinstance(reply, Status) and not greeting and not self.broken:
            self._acknowledge(reply.expected)
            self.on_status(reply)

    def _acknowledge(self, expected: int) -> None:
        """Forgets the frames that come before the one which the board expects next."""
        taken = (expected - self._taken) % 256
        if 0 < taken <= len(self._in_flight):
            for _ in range(taken):
                self._in_flight.popleft()
            self._taken += taken
            self._stop_resending()
            self._pump()

    def _break(self, error: LinkError) -> None:
        if not self.broken:
            self.broken = True
            self.error = error
            self.on_break()
