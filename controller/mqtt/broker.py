"""The connection to a broker. It comes back by itself, and the interlocking never waits for it."""

import asyncio
import contextlib
import os
import ssl
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import aiomqtt

from controller.files.problems import InputError, Problem

PASSWORD_VARIABLE = "SEINHUIS_MQTT_PASSWORD"
MOST_BYTES = 4096
_RETRY_SECONDS = 1.0
_MOST_QUEUED = 1000


def level(text: str) -> str:
    """A name as one level of a topic, whatever it holds."""
    return quote(text, safe="")


@dataclass(frozen=True)
class Address:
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
        return cls(parts.hostname, port, unquote(parts.username) if parts.username else None, password, tls)


class Broker:
    def __init__(self, address: Address, name: str, trouble: Callable[[str | None], None]) -> None:
        """`trouble` is told why there is no connection, and None once there is."""
        self.root = f"seinhuis/{level(name)}"
        self._address, self._trouble = address, trouble
        self._handlers: dict[str, Callable[[str, str], None]] = {}
        self._retained: dict[str, str] = {f"{self.root}/status": "online"}
        self._unsent: dict[str, None] = {}
        self._messages: list[tuple[str, str]] = []
        self._wake = asyncio.Event()

    def listen(self, topic: str, handler: Callable[[str, str], None]) -> None:
        """A retained message is old, so it never reaches the handler."""
        self._handlers[topic] = handler

    def retain(self, topic: str, value: str) -> None:
        """Only the newest value is sent, and all are sent again at each connection."""
        if self._retained.get(topic) != value:
            self._retained[topic], self._unsent[topic] = value, None
            self._wake.set()

    def say(self, topic: str, text: str) -> None:
        """Lost if there is no connection."""
        self._messages = [*self._messages[-_MOST_QUEUED:], (topic, text)]
        self._wake.set()

    async def run(self) -> None:
        address, status = self._address, f"{self.root}/status"
        while True:
            client = aiomqtt.Client(
                address.host,
                address.port,
                username=address.user,
                password=address.password if address.user else None,
                tls_context=address.tls,
                will=aiomqtt.Will(status, "offline", qos=1, retain=True),
                keepalive=10,
                timeout=5,
                max_queued_incoming_messages=_MOST_QUEUED,
            )
            try:
                async with client:
                    try:
                        await self._serve(client)
                    finally:  # a clean goodbye cancels the last will
                        with contextlib.suppress(aiomqtt.MqttError):
                            await client.publish(status, "offline", qos=1, retain=True, timeout=0.5)
            except* aiomqtt.MqttError as errors:
                self._trouble(f"{address.host}:{address.port}: {errors.exceptions[0]}")
            await asyncio.sleep(_RETRY_SECONDS)

    async def _serve(self, client: aiomqtt.Client) -> None:
        for topic in self._handlers:
            await client.subscribe(topic, qos=0)  # at most once: a command must never come twice
        self._trouble(None)
        self._unsent, self._messages = dict.fromkeys(reversed(self._retained)), []
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._send(client))
            tasks.create_task(self._receive(client))

    async def _send(self, client: aiomqtt.Client) -> None:
        while True:
            self._wake.clear()
            while self._unsent:
                del self._unsent[topic := next(iter(self._unsent))]
                await client.publish(topic, self._retained[topic], retain=True)
            while self._messages:
                await client.publish(*self._messages.pop(0))
            await self._wake.wait()

    async def _receive(self, client: aiomqtt.Client) -> None:
        async for message in client.messages:
            for topic, handler in self._handlers.items():
                if message.topic.matches(topic) and not message.retain and message.payload:
                    handler(message.topic.value, message.payload[: MOST_BYTES + 1].decode(errors="replace"))
            await asyncio.sleep(0)  # a flood must leave room for the control loop
