"""The bytes of Z21 LAN, after Roco's "Z21 LAN Protokoll Spezifikation" 1.13."""

import struct
from collections.abc import Iterator
from enum import IntEnum, IntFlag
from functools import reduce
from operator import xor

from firmware_bridge.dcc.locomotive import EMERGENCY, Speed

PORT = 21105
_MODE_14, _MODE_28, MODE_126 = 0, 2, 4  # how a station says which speed steps a locomotive is driven with
_LONG_ADDRESSES = 128
_FIRST_EXTENDED = 4  # extended accessory 1 on the wire


class Header(IntEnum):
    """The number that says what kind of record this is."""

    CODE = 0x18
    HARDWARE = 0x1A
    LOG_OFF = 0x30
    X_BUS = 0x40
    SET_FLAGS = 0x50
    FLAGS = 0x51
    R_BUS = 0x80
    ASK_R_BUS = 0x81
    LOCONET_DETECTOR = 0xA4
    CAN_DETECTOR = 0xC4


class Broadcast(IntFlag):
    """The kinds of news that a client can ask a Z21 to send it."""

    DRIVING_AND_SWITCHING = 0x1
    R_BUS = 0x2
    ALL_LOCOMOTIVES = 0x10000
    CAN_DETECTORS = 0x80000
    LOCONET_DETECTORS = 0x8000000


def record(header: Header, data: bytes = b"") -> bytes:
    return struct.pack("<HH", 4 + len(data), header) + data


def _x_bus(*data: int) -> bytes:
    return record(Header.X_BUS, bytes([*data, reduce(xor, data)]))


def _locomotive(address: int) -> tuple[int, int]:
    high, low = divmod(address, 256)
    return (high | 0xC0 if address >= _LONG_ADDRESSES else high), low


ASK_STATUS = _x_bus(0x21, 0x24)
POWER_ON = _x_bus(0x21, 0x81)
POWER_OFF = _x_bus(0x21, 0x80)
STOP_ALL = _x_bus(0x80)
ASK_CAN = record(Header.CAN_DETECTOR, b"\x00\x00\xd0")
# Digitrax and Uhlenbrock modules are asked in different ways.
ASK_LOCONET = record(Header.LOCONET_DETECTOR, b"\x80\x00\x00") + record(Header.LOCONET_DETECTOR, b"\x81\xf8\x03")


def set_flags(flags: int) -> bytes:
    return record(Header.SET_FLAGS, struct.pack("<I", flags))


def ask_r_bus(group: int) -> bytes:
    return record(Header.ASK_R_BUS, bytes([group]))


def switch(number: int, output: int, is_active: bool) -> bytes:
    """Switches one output of an accessory. The station queues the command, so several may be under way at once."""
    return _x_bus(0x53, *divmod(number - 1, 256), 0xA0 | is_active << 3 | output)


def ask_accessory(number: int) -> bytes:
    return _x_bus(0x43, *divmod(number - 1, 256))


def show_aspect(number: int, aspect: int) -> bytes:
    return _x_bus(0x54, *divmod(number - 1 + _FIRST_EXTENDED, 256), aspect, 0)


def ask_aspect(number: int) -> bytes:
    return _x_bus(0x44, *divmod(number - 1 + _FIRST_EXTENDED, 256), 0)


def extended_number(high: int, low: int) -> int:
    return (high << 8 | low) + 1 - _FIRST_EXTENDED


def drive(address: int, speed: Speed, mode: int = MODE_126) -> bytes:
    """Sets a speed. The station stores the `mode` for that locomotive, and only a stop is the same in all three."""
    if speed.step == EMERGENCY:
        code = 1
    elif speed.step == 0:
        code = 0
    else:
        code = speed.step + 1
    command = {_MODE_14: 0x10, _MODE_28: 0x12}.get(mode, 0x13)
    return _x_bus(0xE4, command, *_locomotive(address), speed.forward << 7 | code)


def ask_locomotive(address: int) -> bytes:
    """Asks for a locomotive's speed, which also subscribes to its changes."""
    return _x_bus(0xE3, 0xF0, *_locomotive(address))


def speed_of(mode: int, code: int) -> Speed:
    """Reads a reported speed. A handset may drive with 14 or 28 steps, and those are scaled to 126."""
    steps = {_MODE_14: 14, _MODE_28: 28}.get(mode & 7, 126)
    value = code & 0x7F
    if steps == 28:  # the lowest bit of the step stands fifth
        value = (value & 0x0F) << 1 | value >> 4 & 1
        value = value // 2 if value < 4 else value - 2
    step = EMERGENCY if value == 1 else round(max(value - 1, 0) * 126 / steps)
    return Speed(min(step, 126), bool(code & 0x80))


def split(datagram: bytes) -> Iterator[tuple[int, bytes]]:
    """Gives the header and the data of each record, and drops one that is cut or whose checksum is wrong."""
    while len(datagram) >= 4:
        length, header = struct.unpack_from("<HH", datagram)
        if not 4 <= length <= len(datagram):
            return
        data, datagram = datagram[4:length], datagram[length:]
        if header != Header.X_BUS:
            yield header, data
        elif data and not reduce(xor, data):
            yield header, data[:-1]
