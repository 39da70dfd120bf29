"""The ways to a command station: UDP, TCP and a serial port. Each goes on trying until it is closed."""

import asyncio
import contextlib
import socket
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable

import serial

from firmware_bridge.cause import Cause

_RETRY_SECONDS = 1.0
_BAUD = 115200
_MOST_BYTES = 2048  # in one read
_MOST_UNSENT = 4096  # bytes


def _cause_of(error: Exception) -> Cause:
    if isinstance(error, ConnectionRefusedError):
        return Cause("the connection was refused", "de verbinding is geweigerd")
    words = getattr(error, "strerror", None)
    return Cause.quoted(words) if words else Cause("no answer", "geen antwoord")


class Link(ABC):
    """The line to a station. What is sent while it is down is dropped, so that nothing stale is ever played."""

    place: Cause  # where it leads, for messages

    def open(self, receive: Callable[[bytes], None], failed: Callable[[Cause], None]) -> None:
        """Starts connecting. `receive` and `failed` are called on the control loop, and never from within `send`."""
        self._receive, self._failed = receive, failed

    @abstractmethod
    def send(self, data: bytes) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    def pause(self, seconds: float) -> None:
        """Lets what was sent take effect. It blocks, and is for shutting down only."""
        time.sleep(seconds)


class NetworkLink(Link):
    """A connected socket, so that only the station's own address is sent to or heard."""

    def __init__(self, host: str, port: int, kind: socket.SocketKind) -> None:
        self._host, self._port, self._kind = host, port, kind
        self._socket: socket.socket | None = None
        self.place = Cause(f"{host}, port {port}", f"{host}, poort {port}")

    def open(self, receive: Callable[[bytes], None], failed: Callable[[Cause], None]) -> None:
        super().open(receive, failed)
        self._loop = asyncio.get_running_loop()
        self._connecting = self._loop.create_task(self._connect(0))

    def send(self, data: bytes) -> None:
        try:
            if self._socket and self._socket.send(data) < len(data):
                raise BlockingIOError
        except BlockingIOError:
            self._break(Cause("it takes no more", "hij neemt niets meer aan"))
        except OSError as error:
            self._break(_cause_of(error))

    def close(self) -> None:
        self._connecting.cancel()
        self._drop()

    async def _connect(self, delay: float) -> None:
        while not self._socket:
            await asyncio.sleep(delay)
            delay = _RETRY_SECONDS
            try:
                self._socket = await asyncio.wait_for(self._dial(), 3 * _RETRY_SECONDS)
            except (OSError, UnicodeError) as error:
                self._failed(self._unreachable(_cause_of(error)))
        self._loop.add_reader(self._socket, self._read, self._socket)

    async def _dial(self) -> socket.socket:
        """Connects a socket. Stations speak IPv4 only."""
        found = await self._loop.getaddrinfo(self._host, self._port, family=socket.AF_INET, type=self._kind)
        *_, address = found[0]
        with contextlib.ExitStack() as unless_connected:
            connection = unless_connected.enter_context(socket.socket(socket.AF_INET, self._kind))
            connection.setblocking(False)
            if self._kind == socket.SOCK_STREAM:
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _MOST_UNSENT)
            await self._loop.sock_connect(connection, address)
            unless_connected.pop_all()
        return connection

    def _read(self, connection: socket.socket) -> None:
        try:
            data = connection.recv(_MOST_BYTES)
        except BlockingIOError:
            return
        except OSError as error:
            self._break(_cause_of(error))
            return
        if data:
            self._receive(data)
        elif self._kind == socket.SOCK_STREAM:
            self._break(Cause("it closed the connection", "hij heeft de verbinding gesloten"))

    def _break(self, why: Cause) -> None:
        """Starts a TCP connection anew. Over UDP only a datagram is lost, and if all are, the silence is noticed."""
        if self._kind == socket.SOCK_STREAM:
            self._drop()
            self._connecting = self._loop.create_task(self._connect(_RETRY_SECONDS))
            self._loop.call_soon(self._failed, self._unreachable(why))

    def _unreachable(self, why: Cause) -> Cause:
        return Cause(f"{self.place} cannot be reached ({why})", f"{self.place.nl} is onbereikbaar ({why.nl})")

    def _drop(self) -> None:
        if self._socket:
            self._loop.remove_reader(self._socket)
            self._socket.close()
        self._socket = None


class SerialLink(Link):
    """A serial port. A thread opens and reads it, since Windows has no way to wait for a port on the loop."""

    def __init__(self, port: str) -> None:
        self._name = port
        self._port: serial.Serial | None = None
        self._is_closed = threading.Event()
        self.place = Cause.quoted(port)

    def open(self, receive: Callable[[bytes], None], failed: Callable[[Cause], None]) -> None:
        super().open(receive, failed)
        self._loop = asyncio.get_running_loop()
        self._thread = threading.Thread(target=self._run, name=self._name, daemon=True)
        self._thread.start()

    def send(self, data: bytes) -> None:
        with contextlib.suppress(OSError):  # the reading thread reports a port that has gone
            if port := self._port:
                port.write(data)

    def close(self) -> None:
        self._is_closed.set()
        self._thread.join(_RETRY_SECONDS)

    def _run(self) -> None:
        while not self._is_closed.is_set():
            try:
                with serial.Serial(self._name, _BAUD, timeout=0.1, write_timeout=0.01, exclusive=True) as port:
                    self._port = port
                    while not self._is_closed.is_set():
                        if data := port.read(max(port.in_waiting, 1)):
                            self._on_loop(self._receive, data)
            except (OSError, ValueError) as error:
                self._port = None
                words = getattr(error, "strerror", None) or error
                why = Cause(f"{self._name} cannot be used ({words})", f"{self._name} is niet te gebruiken ({words})")
                self._on_loop(self._failed, why)
                self._is_closed.wait(_RETRY_SECONDS)
        self._port = None

    def _on_loop(self, tell: Callable[..., None], news: bytes | Cause) -> None:
        def unless_closed() -> None:
            if not self._is_closed.is_set():
                tell(news)

        with contextlib.suppress(RuntimeError):  # the loop has closed
            self._loop.call_soon_threadsafe(unless_closed)
