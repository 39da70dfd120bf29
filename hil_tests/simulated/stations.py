"""The stand-ins for command stations, behind real sockets on loopback and a real pty."""

import asyncio
import contextlib
import os
import pty
import socket
import tty

from controller.emulator.stations.dccex import DccEx
from controller.emulator.stations.lead import Lead
from controller.emulator.stations.z21 import Z21
from firmware_bridge.dcc import dccex, z21
from hil_tests.simulated.pi import Pins

CLIENTS = {"z21": z21.Z21, "dr5000": z21.Z21, "dccex": dccex.DccEx}


def stand_in(kind):
    return DccEx() if kind == "dccex" else Z21(is_dr5000=kind == "dr5000")


class Decoders(Pins):
    """The accessory decoders and feedback modules on a stand-in, as the suite for boards sees any part."""

    def __init__(self, central):
        super().__init__()
        self._central = central
        central.on_accessory = self._drive

    def _pull(self, pin, level):
        self._central.sense(pin, not level)


def on_a_lead(kind, channels, clock, loss=0.0, watchdog=None):
    """Gives our client, and the lead to its stand-in."""
    lead = Lead(stand_in(kind), clock, loss)
    return CLIENTS[kind]("cs", channels, lead, clock, watchdog), lead


@contextlib.asynccontextmanager
async def serving(central, how):
    """Serves a stand-in over `udp`, `tcp` or `serial`, and gives the settings of its board for a wiring file."""
    loop = asyncio.get_running_loop()
    with contextlib.ExitStack() as stack:
        if how == "serial":
            ours, theirs = pty.openpty()
            tty.setraw(theirs)
            stack.callback(os.close, ours)
            stack.callback(os.close, theirs)
            central.reply = lambda data: os.write(ours, data)
            loop.add_reader(ours, lambda: central.hear(os.read(ours, 4096)))
            stack.callback(loop.remove_reader, ours)
            yield f"kind: dccex, port: {os.ttyname(theirs)}"
        elif how == "udp":
            transport, _ = await loop.create_datagram_endpoint(lambda: _Udp(central), ("127.0.0.1", 0))
            stack.callback(transport.close)
            yield f"kind: z21, host: 127.0.0.1, port: {transport.get_extra_info('sockname')[1]}"
        else:
            server = await loop.create_server(lambda: _Tcp(central), "127.0.0.1", 0, family=socket.AF_INET)
            stack.callback(server.close)
            yield f"kind: dccex, host: 127.0.0.1, port: {server.sockets[0].getsockname()[1]}"


class _Udp(asyncio.DatagramProtocol):
    """A stand-in's UDP socket. Replies go to whoever spoke last."""

    def __init__(self, central):
        self._central = central

    def connection_made(self, transport):
        self._transport = transport

    def datagram_received(self, data, address):
        self._central.reply = lambda reply: self._transport.sendto(reply, address)
        self._central.hear(data)


class _Tcp(asyncio.Protocol):
    """One TCP connection to a stand-in."""

    def __init__(self, central):
        self._central = central

    def connection_made(self, transport):
        def reply(data):
            if not transport.is_closing():
                transport.write(data)

        self._central.reply = reply
        self._central.hang_up = transport.close

    def data_received(self, data):
        self._central.hear(data)
