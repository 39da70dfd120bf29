"""A stand-in for a Z21."""

import struct
from functools import reduce
from operator import xor

from controller.emulator.stations.central import Central, Slot

_GENERAL, _R_BUS, _ALL, _CAN, _LOCONET = 0x1, 0x2, 0x10000, 0x80000, 0x8000000
_MOST_SUBSCRIPTIONS = 16


class Z21(Central):
    """Like a YD7010, it starts each train at its old speed when the power returns.

    With `is_dr5000` it announces nothing that another device has done, and an app may clear its flags.
    """

    def __init__(self, is_dr5000: bool = False) -> None:
        super().__init__()
        self.is_dr5000, self.is_locked = is_dr5000, False
        self.flags = 0
        self.coils: set[tuple[int, int]] = set()  # the outputs that have been switched on and not off
        self.modes: dict[int, int] = {}  # of speed steps; it stores the one that each locomotive was last driven with
        self._positions: dict[int, int] = {}
        self._aspects: dict[int, int] = {}
        self._subscribed: list[int] = []
        self._has_tripped = False
        self._out: list[bytes] = []

    def hear(self, data: bytes) -> None:
        while data:
            length, header = struct.unpack_from("<HH", data)
            self._obey(header, data[4:length])
            data = data[length:]
        self._flush()

    def sense(self, pin: str, active: bool) -> None:
        self.sensors[pin] = active
        if pin[0] == "R" and self.flags & _R_BUS:
            self._r_bus((int(pin[1:]) - 1) // 80)
        elif self.flags & {"L": _LOCONET, "C": _CAN}.get(pin[0], 0):
            self._detector(pin)
        self._flush()

    def identify(self, pin: str, address: int) -> None:
        """A RailCom detector reads a locomotive."""
        if pin[0] == "L":
            self._say(0xA4, struct.pack("<BHH", 2, int(pin[1:]) - 1, address))
        elif pin[0] == "C":
            self._can(pin, 0x11, 0x8000 | address)
        self._flush()

    def short(self, is_shorted: bool) -> None:
        self.is_shorted = is_shorted
        if is_shorted and self.is_on:
            self._power(True, is_foreign=True)
        self._flush()

    def handset_stops(self) -> None:
        self._stop(is_foreign=True)
        self._flush()

    def handset_switches(self, number: int, output: int) -> None:
        self._switch(number - 1, output, is_foreign=True)
        self._flush()

    def handset_drives(self, address: int, step: int, forward: bool) -> None:
        self._drive(address, Slot(step, forward))
        self._flush()

    def handset_powers(self, on: bool) -> None:
        self._power(on, is_foreign=True)
        self._flush()

    def _obey(self, header: int, body: bytes) -> None:
        if header == 0x40:
            self._x_bus(list(body[:-1]) if reduce(xor, body) == 0 else [])
        elif header == 0x50:
            [self.flags] = struct.unpack("<I", body)
        elif header == 0x30:
            self.flags, self._subscribed = 0, []
        elif header == 0x81:
            self._r_bus(body[0])
        elif header == 0xC4 or (header == 0xA4 and body[0] == 0x80):
            for pin in (pin for pin in self.sensors if pin[0] == ("C" if header == 0xC4 else "L")):
                self._detector(pin)
        elif header == 0x1A:
            self._say(header, struct.pack("<II", 0x201, 0x129 if self.is_dr5000 else 0x143))
        elif header in (0x18, 0x51):
            self._say(header, bytes([self.is_locked]) if header == 0x18 else struct.pack("<I", self.flags))

    def _x_bus(self, body: list[int]) -> None:
        match body:
            case [0x21, 0x24]:
                self._x(0x62, 0x22, self.is_stopped | (not self.is_on) << 1 | self._has_tripped << 2)
            case [0x21, 0x80 | 0x81 as how]:
                self._power(how == 0x81)
            case [0x80]:
                self._stop()
            case [0x53, high, low, how] if how & 0x08:
                self.coils.add((high << 8 | low, how & 1))
                self._switch(high << 8 | low, how & 1)
            case [0x53, high, low, how]:
                self.coils.discard((high << 8 | low, how & 1))
            case [0x43, high, low]:
                self._x(0x43, high, low, self._positions.get(high << 8 | low, 0))
            case [0x54, high, low, aspect, 0] if not self.is_dr5000:
                self._aspects[high << 8 | low] = aspect
                self.send_packet(f"X{(high << 8 | low) - 3}", aspect)
                self._announce(False, 0x44, high, low, aspect, 0)
            case [0x44, high, low, 0]:
                shown = self._aspects.get(high << 8 | low)
                self._x(0x44, high, low, shown or 0, 0xFF * (shown is None))
            case [0xE4, 0x10 | 0x12 | 0x13 as mode, high, low, code]:
                self.modes[(high & 0x3F) << 8 | low] = {0x10: 0, 0x12: 2, 0x13: 4}[mode]
                self._drive((high & 0x3F) << 8 | low, Slot(max(code % 128 - 1, 0), code >= 128, code % 128 == 1))
            case [0xE3, 0xF0, high, low]:
                address = (high & 0x3F) << 8 | low
                others = [each for each in self._subscribed if each != address]
                self._subscribed = [*others, address][-_MOST_SUBSCRIPTIONS:]
                self._locomotive(address)
            case _:
                self._x(0x61, 0x82)

    def _power(self, on: bool, is_foreign: bool = False) -> None:
        self._has_tripped = on and self.is_shorted
        self.is_on, self.is_stopped = on and not self.is_shorted, False
        self._announce(is_foreign, 0x61, 0x08 if self._has_tripped else int(on))
        self.on_rails()

    def _stop(self, is_foreign: bool = False) -> None:
        if self.is_on:
            self.is_stopped = True
            self._announce(is_foreign, 0x81, 0x00)
            self.on_rails()

    def _switch(self, address: int, output: int, is_foreign: bool = False) -> None:
        """It remembers the command, whether a decoder has heard it or not."""
        self._positions[address] = output + 1
        self.send_packet(str(address + 1), output)
        self._announce(is_foreign, 0x43, *divmod(address, 256), output + 1)

    def _drive(self, address: int, slot: Slot) -> None:
        self.slots[address] = slot
        self.on_rails()
        if (address in self._subscribed and self.flags & _GENERAL) or (self.flags & _ALL and not self.is_dr5000):
            self._locomotive(address)

    def _locomotive(self, address: int) -> None:
        slot = self.slots.get(address, Slot())
        code = 1 if slot.is_emergency else slot.step + (slot.step > 0)
        self._x(0xEF, *divmod(address, 256), self.modes.get(address, 4), 128 * slot.forward + code, 0, 0, 0, 0)

    def _r_bus(self, group: int) -> None:
        numbers = (int(pin[1:]) - 1 - 80 * group for pin, active in self.sensors.items() if active and pin[0] == "R")
        self._say(0x80, bytes([group]) + sum(1 << n for n in numbers if 0 <= n < 80).to_bytes(10, "little"))

    def _detector(self, pin: str) -> None:
        if pin[0] == "L":
            self._say(0xA4, struct.pack("<BHB", 1, int(pin[1:]) - 1, self.sensors[pin]))
        else:
            self._can(pin, 0x01, 0x1000 * self.sensors[pin] + 0x100 * self.has_voltage)

    def _can(self, pin: str, kind: int, value: int) -> None:
        module, port = map(int, pin[1:].split("-"))
        self._say(0xC4, struct.pack("<HHBBHH", 0xC100 + module % 256, module, port - 1, kind, value, 0))

    def _announce(self, is_foreign: bool, *body: int) -> None:
        if self.flags & _GENERAL and not (is_foreign and self.is_dr5000):
            self._x(*body)

    def _x(self, *body: int) -> None:
        self._say(0x40, bytes([*body, reduce(xor, body)]))

    def _say(self, header: int, body: bytes) -> None:
        self._out.append(struct.pack("<HH", len(body) + 4, header) + body)

    def _flush(self) -> None:
        datagram, self._out = b"".join(self._out), []
        if datagram:
            self.reply(datagram)
