"""The connection to a broker. It comes back by itself, and the interlocking never waits for it."""

import asyncio
import contextlib
import os
import ssl
import sys
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, unquote, urlsplit

import aiomqtt

from controller.files.problems import InputError, Problem
from controller.mqtt import library

PASSWORD_VARIABLE = "SEINHUIS_MQTT_PASSWORD"
MOST_BYTES = 4096
MOST_LETTERS = 255  # in a name or a channel
_RETRY_SECONDS = 1.0
_GOODBYE_SECONDS = 2.0
_MOST_QUEUED = 1000

Handler = Callable[[str, str], None]  # is given the topic and the text


def level(text: str) -> str:
    """Escapes a name, whatever it holds, so that it is one level of a topic."""
    return quote(text, safe="", errors="surrogateescape")


@dataclass(frozen=True)
class Address:
    """Where a broker is, and how to log in to it."""

    host: str
    port: int
    user: str | None
    password: str | None
    tls: ssl.SSLContext | None

    @classmethod
    def parse(cls, url: str, authority: Path | None) -> "Address":
        try:
            parts = urlsplit(url)
            port = parts.port or (8883 if parts.scheme == "mqtts" else 1883)
            (parts.hostname or "").encode("idna")  # raises for a name that could not be looked up
        except ValueError:
            parts, port = urlsplit(""), 0
        if parts.scheme not in ("mqtt", "mqtts") or not parts.hostname:
            raise InputError("--mqtt is written mqtt://HOST:PORT, or mqtts://USER@HOST:PORT for TLS")
        if authority and parts.scheme != "mqtts":
            raise InputError("--mqtt-ca is for TLS, so the address must begin with mqtts://")
        try:
            tls = ssl.create_default_context(cafile=authority) if parts.scheme == "mqtts" else None
        except OSError as error:
            raise InputError(Problem(f"holds no certificate: {error.strerror}", str(authority))) from None
        password = unquote(parts.password) if parts.password else os.environ.get(PASSWORD_VARIABLE)
        user = unquote(parts.username) if parts.username else None
        return cls(parts.hostname, port, user, password, tls)


class _Listener(NamedTuple):
    """Who is told of the messages on one topic."""

    on_new: Handler
    on_retained: Handler | None


class _Message(NamedTuple):
    """A message that waits to be sent once."""

    topic: str
    text: str
    retain: bool


class Broker:
    """Our side of a broker: what is retained there for us, and who is told of each message."""

    def __init__(self, address: Address, name: str, trouble: Callable[[str | None], None]) -> None:
        """`trouble` is told why there is no connection, and None once there is."""
        if len(name) > MOST_LETTERS:
            raise InputError(f"--mqtt-name holds at most {MOST_LETTERS} characters")
        self.name, self.root = name, f"seinhuis/{level(name)}"
        self._address, self._trouble = address, trouble
        self._status_topic = f"{self.root}/status"
        self._listeners: dict[str, _Listener] = {}
        self._retained: dict[str, str] = {}  # our whole state, by topic
        self._unsent: dict[str, str] = {}  # the part of it that the broker has yet to get
        self._messages: list[_Message] = []
        self._wake, self._leaving = asyncio.Event(), asyncio.Event()
        self._task: asyncio.Task[None] | None = None
        self._is_listening = True
        self._is_open = False  # this connection has come as far as publishing the state
        self._owes_goodbye = False

    def listen(self, topic: str, handler: Handler, retained: Handler | None = None) -> None:
        """Has `handler` told of each new message on a topic. A retained message is old, and goes to `retained`."""
        self._listeners[topic] = _Listener(handler, retained)

    def retain(self, topic: str, value: str, again: bool = False) -> None:
        """Publishes a part of our state. Only its newest value is sent, and all is sent again at each connection."""
        if again or self._retained.get(topic) != value:
            self._retained[topic] = self._unsent[topic] = value
            self._wake.set()

    def give_up(self, topic: str, value: str) -> None:
        """Retains a last value on a topic that is no longer ours."""
        self.retain(topic, value, again=True)
        del self._retained[topic]

    def repeat(self) -> None:
        """Sends the whole state again, and then `online`."""
        self._unsent.pop(self._status_topic, None)
        self._unsent |= {**self._retained, self._status_topic: "online"}
        self._wake.set()

    def say(self, topic: str, text: str, retain: bool = False) -> None:
        """Sends a message once, behind the state that is waiting. It is lost if there is no connection."""
        self._messages = [*self._messages[-_MOST_QUEUED:], _Message(topic, text, retain)]
        self._wake.set()

    async def run(self, prepare: Callable[[], Awaitable[None]]) -> None:
        """Stays connected. Each connection awaits `prepare` before it publishes the state.

        Once this is cancelled no message is taken, but the state is still published until `leave`.
        """
        library.contain(asyncio.get_running_loop())
        self._task = asyncio.create_task(self._stay_connected(prepare))
        try:
            await asyncio.shield(self._task)
        finally:
            self._is_listening = False

    async def leave(self) -> bool:
        """Publishes the last state and then `offline`, in a bounded time. False if the broker may hold an older one."""
        self._leaving.set()
        self._wake.set()
        loop = asyncio.get_running_loop()
        deadline = loop.time() + _GOODBYE_SECONDS
        if self._task:
            await _end_by(deadline, self._task)
        if self._owes_goodbye and loop.time() < deadline:
            await _end_by(deadline, asyncio.create_task(self._call_back()))
        return not self._owes_goodbye

    async def _call_back(self) -> None:
        """Connects once more to say goodbye, since a broker that we had lost may be back with all it retained."""
        with contextlib.suppress(aiomqtt.MqttError):
            async with self._client() as client:
                await self._say_goodbye(client)

    def _client(self) -> aiomqtt.Client:
        address = self._address
        client = library.Client(
            address.host,
            address.port,
            username=address.user,
            password=address.password if address.user else None,
            tls_context=address.tls,
            will=aiomqtt.Will(self._status_topic, "offline", qos=1, retain=True),
            keepalive=10,
            timeout=5,
            max_queued_incoming_messages=_MOST_QUEUED,
        )
        client.pending_calls_threshold = sys.maxsize  # the goodbye is sent all at once, which needs no warning
        return client

    async def _stay_connected(self, prepare: Callable[[], Awaitable[None]]) -> None:
        while not self._leaving.is_set():
            try:
                async with self._client() as client:
                    try:
                        await self._serve(client, prepare)
                    finally:  # closing the connection cancels the last will
                        await self._say_goodbye(client)
            except* aiomqtt.MqttError as errors:
                if self._is_listening:
                    self._trouble(f"{self._address.host}:{self._address.port}: {errors.exceptions[0]}")
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(_RETRY_SECONDS):
                    await self._leaving.wait()

    async def _serve(self, client: aiomqtt.Client, prepare: Callable[[], Awaitable[None]]) -> None:
        """Sends and receives on one connection, until it ends or it is time to leave."""
        self._is_open = False
        await client.subscribe([(topic, 0) for topic in self._listeners])  # at most once: no command may come twice
        self._trouble(None)
        self._messages = []
        async with asyncio.TaskGroup() as tasks:
            receiving = tasks.create_task(self._receive(client))
            opening = tasks.create_task(self._open(prepare))
            receiving.add_done_callback(lambda _: self._wake.set())
            while not (self._leaving.is_set() or receiving.done()):
                await self._send_next(client)
            receiving.cancel()
            opening.cancel()

    async def _open(self, prepare: Callable[[], Awaitable[None]]) -> None:
        await prepare()
        self._is_open = self._owes_goodbye = True
        self.repeat()

    async def _send_next(self, client: aiomqtt.Client) -> None:
        if self._is_open and self._unsent:
            topic = next(iter(self._unsent))
            await client.publish(topic, self._unsent.pop(topic), retain=True)
        elif self._messages:
            topic, text, retain = self._messages.pop(0)
            await client.publish(topic, text, retain=retain)
        else:
            self._wake.clear()
            await self._wake.wait()

    async def _say_goodbye(self, client: aiomqtt.Client) -> None:
        """Publishes `offline`, after the whole state if we are leaving.

        A broker keeps the order of one connection, so its receipt for `offline` covers all that went before.
        """
        state = {**self._unsent, **self._retained} if self._leaving.is_set() else {}
        state.pop(self._status_topic, None)
        results = await asyncio.gather(
            *(client.publish(topic, value, retain=True) for topic, value in state.items()),
            client.publish(self._status_topic, "offline", qos=1, retain=True),
            return_exceptions=True,
        )
        if state and not any(results):
            self._owes_goodbye = False

    async def _receive(self, client: aiomqtt.Client) -> None:
        async for message in client.messages:
            for topic, listener in self._listeners.items():
                handler = listener.on_retained if message.retain else listener.on_new
                if handler and self._is_listening and message.payload and message.topic.matches(topic):
                    try:
                        handler(message.topic.value, message.payload[: MOST_BYTES + 1].decode(errors="replace"))
                    except Exception as error:  # a bug halts the railway, and the connection lives to publish that
                        asyncio.get_running_loop().call_exception_handler({"message": topic, "exception": error})
            await asyncio.sleep(0)  # a flood must leave room for the control loop


async def _end_by(deadline: float, task: asyncio.Task[None]) -> None:
    """Waits for a task to end, and cancels it from the deadline on."""
    while not task.done():
        if asyncio.get_running_loop().time() >= deadline:  # more than once, for closing a connection waits too
            task.cancel()
        with contextlib.suppress(asyncio.CancelledError):  # a closing terminal may signal twice
            await asyncio.wait([task], timeout=0.02)
