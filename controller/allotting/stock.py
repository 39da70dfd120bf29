"""The pins that a wiring still has free, and the boards that are added when none suits."""

import itertools
import sys
from collections import Counter
from collections.abc import Iterable, Iterator

from controller.allotting.kit import Board, Kit, More
from controller.allotting.needs import Use
from controller.files.problems import InputError
from controller.wiring.wiring import Pin
from controller.wiring.written import Entry, WrittenWiring, key_of
from firmware_bridge import pinout
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.board import Channel, Input, Level, Servo
from firmware_bridge.dcc import pins as dcc

_USB_PORTS = {"win32": ["COM*"], "darwin": ["/dev/cu.usb*"]}.get(sys.platform, ["/dev/ttyACM*", "/dev/ttyUSB*"])
_PI = {"kind": "gpio", "heartbeat": "17", "enable": "4"}
_LAST_ACCESSORY = 2044
_LAST_DETECTOR = 160


def _channel(use: Use, pin: str) -> Channel:
    """Returns a sample channel for this use, by which `pinout` can judge whether the pin suits it."""
    if use == "servo":
        return Servo(pin, 0, 0, None, 0)
    return Input(pin) if use == "input" else Level(pin, active_low=use in ("relay", "main feed"))


class Stock:
    """The free pins of a wiring's boards. A pin that the file names already is never handed out."""

    def __init__(self, written: WrittenWiring, kit: Kit) -> None:
        self._written, self._kit = written, kit
        self._boards = written.table("boards")
        self.said: list[str] = []  # a sentence for each board that is added
        mentions = list(written.mentions())
        self._taken = {each.pin for each in mentions}
        servo_pins = {each.pin for each in mentions if str(each.key).lower() == "servo"}
        self._servos = Counter(pin.board for pin in servo_pins)
        if not self._boards:
            self._add_board()

    def take(self, use: Use) -> str:
        """Hands out a pin for this use, and adds boards until one suits. For the power, returns a board's name."""
        if use == "power":
            if not self._owned():
                self._add_board()
            return self._owned()[0]
        while not (pin := next(self._suitable(use), None)):
            self._add_for(use)
        self._taken.add(pin)
        if use == "servo":
            self._servos[pin.board] += 1
        return str(pin)

    @property
    def _kit_kind(self) -> str:
        return "gpio" if self._kit.board is Board.PI else self._kit.board.value

    def _owned(self) -> list[str]:
        """Returns the boards of the kind that the builder says he has."""
        return [name for name in self._boards if self._kind(name) == self._kit_kind]

    def _kind(self, board: str) -> str:
        return self._written.setting(board, "kind").lower()

    def _chips_on(self, host: str) -> list[str]:
        """Returns the I2C chips on a board. For the Pi, `host` is blank."""
        chips = (name for name in self._boards if self._kind(name) in pinout.I2C_ADDRESSES)
        return [name for name in chips if self._written.setting(name, "on") == host]

    def _suitable(self, use: Use) -> Iterator[Pin]:
        switches_power = use in ("main feed", "relay", "solenoid")
        for board in self._boards:
            kind = self._kind(board)
            for pin in (Pin(board, name) for name in self._pins(board, use)):
                if pin not in self._taken and not pinout.unfit(kind, _channel(use, pin.pin), switches_power):
                    yield pin

    def _pins(self, board: str, use: Use) -> Iterable[str]:
        """Returns the pins of a board that may serve for this use, taken or not."""
        kind = self._kind(board)
        if (kind in dcc.KINDS) != self._kit.is_command_station:
            return ()
        if use == "servo" and not self._takes_a_servo(board):
            return ()
        if kind in dcc.KINDS:
            return self._addresses(board, use)
        if kind in pinout.I2C_ADDRESSES:  # a stuck bus must not keep the trains running
            return () if use == "main feed" else pinout.pins(kind)
        if kind not in (*MODELS, "gpio"):
            return ()
        kept = [pinout.spelling(kind, self._written.setting(board, role)) for role in ("heartbeat", "enable")]
        if kind in MODELS and (self._kit.more is More.CHIPS or self._chips_on(board)):
            kept += MODELS[kind].bus_pins
        return [pin for pin in pinout.pins(kind) if pin not in kept]

    def _addresses(self, command_station: str, use: Use) -> Iterator[str]:
        if use == "input":
            prefix = "R" if self._kind(command_station) == "z21" else "S"
            return (f"{prefix}{number}" for number in range(1, _LAST_DETECTOR + 1))
        watchdog = self._written.setting(command_station, "watchdog")
        return (str(number) for number in range(1, _LAST_ACCESSORY) if str(number) != watchdog)

    def _takes_a_servo(self, board: str) -> bool:
        if self._kind(board) in MODELS:
            return self._servos[board] < MODELS[self._kind(board)].servos
        host = self._written.setting(board, "on")
        return host not in self._boards or self._chips_take_a_servo(host)

    def _chips_take_a_servo(self, host: str) -> bool:
        model = MODELS.get(self._kind(host))
        return not model or sum(self._servos[chip] for chip in self._chips_on(host)) < model.expander_servos

    def _add_for(self, use: Use) -> None:
        kind = "pca9685" if use in ("servo", "led") else "mcp23017"
        if not self._owned():
            self._add_board()
        elif self._kit.is_command_station or (self._kit.board is Board.PI and use == "main feed"):
            raise InputError(f"the {self._kit.board.value} has no room for another {use}")
        elif self._kit.board is Board.PI:
            self._add_chip(kind, "")
        elif host := next((name for name in self._boards if self._has_room_for_a_chip(name, use)), None):
            self._add_chip(kind, host)
        else:
            self._add_board()
            if self._kit.more is More.CHIPS:
                self.said.append("The other Arduinos take no more chips, or their I2C pins are in use.")

    def _has_room_for_a_chip(self, board: str, use: Use) -> bool:
        model = MODELS.get(self._kind(board))
        if not model or self._kit.more is More.BOARDS or use == "main feed":
            return False
        is_bus_free = self._taken.isdisjoint(Pin(board, pin) for pin in model.bus_pins)
        has_place = len(self._chips_on(board)) < model.expanders
        return is_bus_free and has_place and (use != "servo" or self._chips_take_a_servo(board))

    def _add_chip(self, kind: str, host: str) -> None:
        used = {self._written.setting(chip, "address").lower() for chip in self._chips_on(host)}
        free = [f"{each:#x}" for each in pinout.I2C_ADDRESSES[kind] if used.isdisjoint((f"{each:#x}", str(each)))]
        if not free:
            raise InputError(f"the I2C bus has no address left for another {kind}; use Arduinos for this station")
        entry = {"kind": kind, "address": free[0]}
        if host:
            entry["on"] = host
        self._add("servos" if kind == "pca9685" else "io", entry)

    def _add_board(self) -> None:
        kit, kind = self._kit, self._kit_kind
        if kit.board is Board.PI:
            self._add("pi", dict(_PI))
        elif not kit.is_command_station:
            arduinos = (self._boards[name] for name in self._boards if self._kind(name) in MODELS)
            usual = next((each.get(key_of(each, "port")) for each in arduinos), None) or _USB_PORTS
            self._add(kind, {"kind": kind, "port": kit.port or usual})
        elif kit.host:
            self._add("cs", {"kind": kind, "host": kit.host})
        elif kit.port and kit.board is Board.DCCEX:
            self._add("cs", {"kind": kind, "port": kit.port})
        else:
            raise InputError("give the command station's address (--host), which is on its label or in its app")

    def _add(self, stem: str, entry: Entry) -> None:
        names = itertools.chain([stem], (f"{stem}{number}" for number in itertools.count(2)))
        name = next(name for name in names if name not in self._boards)
        self._boards[name] = entry
        self.said.append(f"Added the board {name} ({entry['kind']}).")
