"""The command stations of a wiring."""

import ipaddress
import socket
from collections.abc import Iterator
from contextlib import suppress

from controller.files.document import Word
from controller.track.plan import POWER
from controller.wiring.pins import Pins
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


def reserve_watchdog(name: Word, board: BoardSpec, pins: Pins) -> None:
    if board.watchdog:
        pins.reserve(name.respelt(f"{name}.{board.watchdog}"), "watchdog", active_low=False)


def sense_power(wiring: Wiring) -> None:
    """Where a person switches a station's track power, its detectors are blind whenever it says that this is off."""
    switched = {drive.board for drive in wiring.drives if drive.kind == "power"}
    if not switched and not any(isinstance(sense, Power) for sense in wiring.senses):
        for pin in (Pin(name, VOLTAGE_PIN) for name in names(wiring)[:1]):
            wiring.inputs[pin] = Input(pin.pin)
            wiring.senses.append(Power(POWER, pin))


def link_to(board: BoardSpec) -> Link:
    if not board.host:
        return SerialLink(board.port[0])
    usual, kind = (z21_records.PORT, socket.SOCK_DGRAM) if board.kind == "z21" else (dccex.PORT, socket.SOCK_STREAM)
    return NetworkLink(board.host, int(board.port[0]) if board.port else usual, kind)


def watchdog_of(board: BoardSpec) -> Level | None:
    """It is armed by the command for straight, which is output 1 on a Z21 and output 0 on DCC-EX."""
    is_low = board.active == "low" if board.active else board.kind == "dccex"
    return Level(str(board.watchdog), is_low) if board.watchdog else None


def command_station(name: str, wiring: Wiring, link: Link, clock: Clock) -> CommandStation:
    board = wiring.boards[name]
    kind = Z21 if board.kind == "z21" else dccex.DccEx
    station = kind(name, wiring.channels(name), link, clock, watchdog_of(board))
    for train in wiring.roster.values():
        if train.board == name and train.address:
            station.know(train.address)
    return station
