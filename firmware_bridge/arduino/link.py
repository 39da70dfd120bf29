"""One open serial port. Numbered frames are sent again until the board has taken them, in order."""

import asyncio
import contextlib
import errno
import threading
from collections import deque
from collections.abc import Callable

import serial

from firmware_bridge.arduino.protocol import BAUD, Decoder, Identity, Message, Status, frame

HELLO_SECONDS = 12.0  # a board resets when its port opens, and can take 9 s to start
_BOOT_SECONDS = 2.0
_HELLO_EVERY = 0.25
_RESEND_SECONDS = 0.04
_MOST_IN_FLIGHT = 48  # bytes; the board's receive buffer holds 64


class LinkError(Exception):
    def __init__(self, why: str, in_use: bool = False) -> None:
        super().__init__(why)
        self.in_use = in_use


class SilenceError(LinkError):
    pass


class Link:
    def __init__(self, port: serial.Serial) -> None:
        self.port = str(port.port)
        self.on_status: Callable[[Status], None] = lambda _: None
        self.on_break: Callable[[], None] = lambda: None
        self.broken = False
        self._serial = port
        self._loop = asyncio.get_running_loop()
        self._decoder = Decoder()
        self._identity: asyncio.Future[Identity] | None = None
        self._unsent: deque[bytes] = deque()
        self._in_flight: deque[bytes] = deque()
        self._taken = 0
        self._resend: asyncio.TimerHandle | None = None
        self._reader = threading.Thread(target=self._read, name=f"serial {self.port}", daemon=True)
        self._reader.start()

    @classmethod
    async def open(cls, port: str) -> "Link":
        def blocking() -> serial.Serial:
            return serial.Serial(port, BAUD, timeout=1, write_timeout=0.05, exclusive=True)

        try:
            link = cls(await asyncio.to_thread(blocking))
        except serial.SerialException as error:
            if error.errno in (errno.EAGAIN, errno.EBUSY) or "Access is denied" in str(error):
                raise LinkError(f"another program, perhaps a second seinhuis, has {port} open", True) from None
            if error.errno == errno.EACCES:
                raise LinkError(f"you may not open {port}; join the group dialout and log in again") from None
            raise LinkError(f"{port} cannot be opened; check the USB lead and the port's name") from None
        if link._resets_on_opening():
            # Bytes sent now would keep a Mega in its bootloader. The firmware says when it has started.
            link._identity = link._loop.create_future()
            await asyncio.wait([link._identity], timeout=_BOOT_SECONDS)
        return link

    def _resets_on_opening(self) -> bool:
        try:
            self._serial.dtr = True
        except OSError:
            return False
        return True

    async def hello(self) -> Identity:
        """Asks until it answers. This also puts the board in its safe state."""
        answer: asyncio.Future[Identity] = self._loop.create_future()
        self._identity = answer
        for _ in range(round(HELLO_SECONDS / _HELLO_EVERY)):
            self.disarm()
            await asyncio.wait([answer], timeout=_HELLO_EVERY)
            if answer.done():
                return answer.result()
            if self.broken:
                raise LinkError(f"{self.port} has gone; check the USB lead")
        raise SilenceError(f"nothing answers on {self.port}; if that is the board, run 'seinhuis flash'")

    def send(self, message: Message, body: bytes = b"") -> None:
        number = (self._taken + len(self._in_flight) + len(self._unsent)) % 256
        self._unsent.append(frame(bytes([message, number]) + body))
        self._pump()

    def disarm(self) -> None:
        self._taken = 0
        self._unsent.clear()
        self._in_flight.clear()
        self._stop_resending()
        self._write(frame(bytes([Message.HELLO])))

    def close(self) -> None:
        self.disarm()
        self.broken = True
        self._serial.cancel_read()
        self._reader.join(timeout=1)
        self._serial.close()

    def _pump(self) -> None:
        while self._unsent and sum(map(len, self._in_flight)) + len(self._unsent[0]) <= _MOST_IN_FLIGHT:
            self._in_flight.append(self._unsent.popleft())
            self._write(self._in_flight[-1])
        if self._in_flight and not self._resend and not self.broken:
            self._resend = self._loop.call_later(_RESEND_SECONDS, self._send_again)

    def _send_again(self) -> None:
        self._resend = None
        self._write(b"".join(self._in_flight))
        self._pump()

    def _stop_resending(self) -> None:
        if self._resend:
            self._resend.cancel()
            self._resend = None

    def _write(self, data: bytes) -> None:
        try:
            if not self.broken:
                self._serial.write(data)
        except serial.SerialTimeoutException:
            pass  # pyserial also says so when we were only held up. What is lost is sent again, or the board goes safe
        except OSError:
            self._loop.call_soon(self._break)

    def _read(self) -> None:
        with contextlib.suppress(RuntimeError):  # the loop has closed
            try:
                while not self.broken:
                    if data := self._serial.read(self._serial.in_waiting or 1):
                        for reply in self._decoder.feed(data):
                            self._loop.call_soon_threadsafe(self._received, reply)
            except OSError:
                self._loop.call_soon_threadsafe(self._break)

    def _received(self, reply: Identity | Status) -> None:
        greeting = self._identity is not None and not self._identity.done()
        if isinstance(reply, Identity) and self._identity and greeting:
            self._identity.set_result(reply)
        elif isinstance(reply, Status) and not greeting and not self.broken:
            taken = (reply.expected - self._taken) % 256
            if 0 < taken <= len(self._in_flight):
                for _ in range(taken):
                    self._in_flight.popleft()
                self._taken += taken
                self._stop_resending()
                self._pump()
            self.on_status(reply)

    def _break(self) -> None:
        if not self.broken:
            self.broken = True
            self.on_break()
