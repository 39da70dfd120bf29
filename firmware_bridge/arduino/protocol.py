"""The bytes on the serial line. docs/protocol.md describes them."""

import struct
from binascii import crc_hqx
from dataclasses import dataclass
from enum import IntEnum

from firmware_bridge.board import OFF, Channel, Input, Level, Pulse, Servo, Throttle

VERSION = 4
THROTTLES_SINCE, EXPANDERS_SINCE = 3, 4
OLDEST_VERSION = 1  # its boards ignore the flags BRIEF and ADOPT
BAUD = 115200
NAME_LENGTH = 16
_FLAG, _ESCAPED_FLAG = b"\x7e", b"\x7d\x5e"
_ESCAPE, _ESCAPED_ESCAPE = b"\x7d", b"\x7d\x5d"
_SHORTEST_FRAME, _LONGEST_FRAME = 5, 64
_KEEP = 0xFF  # as a safe value: the pin keeps its level
_FLAG_BITS = {"active_low": 1, "bounce": 2, "hold": 4, "brief": 8, "adopt": 16}
_IDENTITY, _STATUS, _FAULT = 0x81, 0x82, 0x83  # the first byte of a reply


class Message(IntEnum):
    """The byte that says what kind of message a frame holds."""

    HELLO = 1
    NAME = 2
    INPUT_PIN = 3
    LEVEL_PIN = 4
    PULSE_PIN = 5
    SERVO_PIN = 6
    ARM = 7
    SET = 8
    BEAT = 9
    THROTTLE_PIN = 10
    EXPANDER = 11


class Phase(IntEnum):
    """How far a board has come in taking up its outputs."""

    SAFE = 0
    STARTING = 1
    ARMED = 2


class BusTrouble(IntEnum):
    """What went wrong on a board's I2C bus."""

    NO_ANSWER = 1
    STUCK = 2
    WAS_RESET = 3


@dataclass(frozen=True)
class Identity:
    """What a board answers when it is greeted."""

    version: int
    pins: int
    name: str


@dataclass(frozen=True)
class Status:
    """A board's report of its phase and its inputs."""

    expected: int  # the number of the frame that it will take next
    phase: int
    inputs: int  # a bit for each pin


@dataclass(frozen=True)
class BusFault:
    """A board's report that it has gone safe, because of trouble with the chip at this I2C address."""

    address: int
    trouble: int  # a `BusTrouble`


Reply = Identity | Status | BusFault


def frame(payload: bytes) -> bytes:
    body = payload + crc_hqx(payload, 0xFFFF).to_bytes(2, "big")
    return _FLAG + body.replace(_ESCAPE, _ESCAPED_ESCAPE).replace(_FLAG, _ESCAPED_FLAG) + _FLAG


def _flags(**settings: bool) -> int:
    return sum(_FLAG_BITS[name] for name, is_set in settings.items() if is_set)


def configuration(channel: Channel, number: int, value: int) -> tuple[Message, bytes]:
    """The message that makes pin `number` into this channel, with the `value` that it takes once it is armed."""
    match channel:
        case Input():
            return Message.INPUT_PIN, bytes([number, _flags(active_low=channel.active_low, brief=channel.brief)])
        case Throttle():
            return Message.THROTTLE_PIN, bytes([number, 0])
        case Level():
            safe = _KEEP if channel.safe is None else channel.safe
            flags = _flags(active_low=channel.active_low, adopt=channel.adopt)
            return Message.LEVEL_PIN, bytes([number, flags, safe, value])
        case Pulse():
            flags = _flags(active_low=channel.active_low)
            return Message.PULSE_PIN, struct.pack("<BBH", number, flags, channel.milliseconds)
        case Servo():
            flags = _flags(bounce=channel.bounce, hold=channel.hold)
            limits = (channel.low, channel.high, channel.safe or OFF, channel.milliseconds)
            return Message.SERVO_PIN, struct.pack("<BB5H", number, flags, *limits, value)


class Decoder:
    """Finds the board's replies in a stream of bytes, and drops whatever is cut or garbled."""

    def __init__(self) -> None:
        self._rest = b""

    def feed(self, data: bytes) -> list[Reply]:
        *frames, rest = (self._rest + data).split(_FLAG)
        self._rest = rest[-_LONGEST_FRAME:]
        replies: list[Reply] = []
        for escaped in frames:
            body = escaped.replace(_ESCAPED_FLAG, _FLAG).replace(_ESCAPED_ESCAPE, _ESCAPE)
            if len(body) < _SHORTEST_FRAME or crc_hqx(body, 0xFFFF):
                continue
            kind, first, second = body[:3]
            tail = body[3:-2]
            if kind == _IDENTITY:
                replies.append(Identity(version=first, pins=second, name=tail.rstrip(b"\0").decode(errors="replace")))
            elif kind == _STATUS:
                replies.append(Status(expected=first, phase=second, inputs=int.from_bytes(tail, "little")))
            elif kind == _FAULT:
                replies.append(BusFault(address=first, trouble=second))
        return replies
