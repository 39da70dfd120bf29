"""The panel's socket and the broker, as `seinhuis run` sets them up."""

import contextlib
import errno
import socket
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from controller.cli.terminal import say
from controller.files.problems import InputError
from controller.interlocking.model import Text
from controller.operation.desk import CommandDesk

DEFAULT_PORT = 8080
_NO_BROKER = Text(
    "No connection to the MQTT broker at {}. It is tried again.",
    "Geen verbinding met de MQTT-broker op {}. Het wordt opnieuw geprobeerd.",
)


@dataclass(frozen=True)
class MqttOptions:
    """The MQTT options of `seinhuis run`."""

    url: str
    authority: Path | None
    name: str
    commands: bool
    jmri_channel: str
    links: Mapping[str, str]  # for a neighbour, the name of the seinhuis that it is
    jmri_by_station: bool = False


def listen(host: str, port: int | None) -> socket.socket:
    """Opens the web server's socket. With no port given, takes the usual one, or else any that is free."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    if port is None:
        with contextlib.suppress(OSError):
            return socket.create_server((host, DEFAULT_PORT), family=family)
    try:
        return socket.create_server((host, port or 0), family=family)
    except (OSError, TypeError) as error:
        taken = isinstance(error, OSError) and error.errno == errno.EADDRINUSE
        cause = "it is in use; choose another with --port" if taken else str(error)
        raise InputError(f"cannot listen on {host}, port {port or DEFAULT_PORT}: {cause}") from None


def address(host: str, port: int) -> str:
    """Returns the URL at which a browser finds a server that listens on this host and port."""
    if host in ("0.0.0.0", "::"):
        host = f"{socket.gethostname()}.local"
    elif ":" in host:
        host = f"[{host}]"
    return f"http://{host}:{port}/"


async def serve_mqtt(desk: CommandDesk, options: MqttOptions, at_exit: contextlib.AsyncExitStack | None = None) -> None:
    """Serves MQTT until cancelled. The goodbye to the broker follows then, or is left to `at_exit`."""
    from controller.mqtt.broker import Address, Broker, level
    from controller.mqtt.claim import Claimant
    from controller.mqtt.jmri import Jmri
    from controller.mqtt.link import Link
    from controller.mqtt.topics import Topics

    def trouble(why: str | None) -> None:
        desk.controller.remark("mqtt", _NO_BROKER.format(why) if why else None)

    async def leave() -> None:
        if not await broker.leave():
            say("The MQTT broker did not confirm the stop, so it may still show signals that are clear.")

    broker = Broker(Address.parse(options.url, options.authority), options.name, trouble)
    topics = Topics(broker, desk, options.commands)
    jmri = Jmri(broker, desk.controller, topics, options.jmri_channel)
    claimant = Claimant(broker, jmri, options.jmri_by_station, desk.controller.remark)
    async with contextlib.AsyncExitStack() as stack:
        (at_exit or stack).push_async_callback(leave)
        for neighbour, peer in options.links.items():
            send = partial(broker.say, f"{broker.root}/link/{level(peer)}")
            link = Link(desk, neighbour, gives_way_first=options.name < peer, send=send)
            broker.listen(f"seinhuis/{level(peer)}/link/{level(options.name)}", link.hear)
            link.start()
            stack.callback(link.stop)
        await broker.run(claimant.settle)
