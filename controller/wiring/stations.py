"""The command stations of a wiring."""

import ipaddress
import socket
from collections.abc import Iterator
from contextlib import suppress

from controller.track.plan import POWER
from controller.wiring.schema import BoardSpec
from controller.wiring.wiring import Pin, Power, Wiring
from firmware_bridge.board import Clock, Input, Level
from firmware_bridge.dcc import dccex, z21_records
from firmware_bridge.dcc.links import Link, NetworkLink, SerialLink
from firmware_bridge.dcc.pins import KINDS, VOLTAGE_PIN
from firmware_bridge.dcc.station import CommandStation
from firmware_bridge.dcc.z21 import Z21


def names(wiring: Wiring) -> list[str]:
    return [name for name, board in wiring.boards.items() if board.kind in KINDS]


def mistakes(board: BoardSpec) -> Iterator[str]:
    if not board.host and board.kind == "z21":
        yield "'host' is missing: give the station's own address, which is on its label or in its app"
    elif not board.host and (len(board.port) != 1 or board.port[0].isdecimal() or "*" in board.port[0]):
        yield "give its 'host', or as 'port' the one serial port that it is on, as in /dev/ttyACM0 or COM3"
    elif board.host and board.port and (board.port[1:] or not _is_port_number(board.port[0])):
        yield "with a 'host', its 'port' is a number from 1 to 65535"
    if (board.host or "").count(":") == 1 or "/" in (board.host or ""):
        yield "its 'host' is only the address; give any port number as 'port'"
    with suppress(ValueError):
        address = ipaddress.ip_address(board.host or "")
        if address.version == 6 or address.is_multicast or address.is_unspecified or address.packed[-1] == 255:
            yield f"'{board.host}' is not the IPv4 address of one station"
    if board.active and not board.watchdog:
        yield "'active' belongs to a 'watchdog'"


def _is_port_number(text: str) -> bool:
    return text.isascii() and text.isdecimal() and len(text) <= 5 and 0 < int(text) < 65536


def sense_power(wiring: Wiring) -> None:
    """Makes the first station the track-power input, unless we switch its power or the wiring has such an input.

    The detectors then count as blind whenever the station says that a person has switched the power off.
    """
    is_switched_by_us = any(drive.kind == "power" for drive in wiring.drives)
    is_sensed = any(isinstance(sense, Power) for sense in wiring.senses)
    if names(wiring) and not is_switched_by_us and not is_sensed:
        pin = Pin(names(wiring)[0], VOLTAGE_PIN)
        wiring.inputs[pin] = Input(pin.pin)
        wiring.senses.append(Power(POWER, pin))


def link_to(board: BoardSpec) -> Link:
    if not board.host:
        return SerialLink(board.port[0])
    port = int(board.port[0]) if board.port else None
    if board.kind == "z21":
        return NetworkLink(board.host, port or z21_records.PORT, socket.SOCK_DGRAM)
    return NetworkLink(board.host, port or dccex.PORT, socket.SOCK_STREAM)


def watchdog_of(board: BoardSpec) -> Level | None:
    """The accessory of a booster's watchdog. 'Straight' arms it, which is output 1 on a Z21 and 0 on DCC-EX."""
    is_low = board.active == "low" if board.active else board.kind == "dccex"
    return Level(str(board.watchdog), is_low) if board.watchdog else None


def command_station(name: str, wiring: Wiring, link: Link, clock: Clock) -> CommandStation:
    board = wiring.boards[name]
    client = Z21 if board.kind == "z21" else dccex.DccEx
    station = client(name, wiring.channels(name), link, clock, watchdog_of(board))
    for train in wiring.roster.values():
        if train.board == name and train.address:
            station.know(train.address)
    return station
