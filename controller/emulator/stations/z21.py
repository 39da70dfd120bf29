"""A stand-in for a Z21."""

import struct
from functools import reduce
from operator import xor

from controller.emulator.stations.central import Central, Slot

# The broadcast flags, with which a client chooses what it is told.
_GENERAL, _R_BUS, _ALL, _CAN, _LOCONET = 0x1, 0x2, 0x10000, 0x80000, 0x8000000
# The headers of the datasets.
_CODE, _HARDWARE, _LOG_OFF, _X_BUS, _SET_FLAGS, _GET_FLAGS = 0x18, 0x1A, 0x30, 0x40, 0x50, 0x51
_R_BUS_DATA, _GET_R_BUS, _LOCONET_DETECTOR, _CAN_DETECTOR = 0x80, 0x81, 0xA4, 0xC4
_MOST_SUBSCRIPTIONS = 16


class Z21(Central):
    """A Z21 command station. Like a YD7010, it starts each train at its old speed when the power returns.

    With `is_dr5000` it announces nothing that another device has done, and an app may clear its flags.
    """

    def __init__(self, is_dr5000: bool = False) -> None:
        super().__init__()
        self.is_dr5000 = is_dr5000
        self.is_locked = False
        self.flags = 0
        self.coils: set[tuple[int, int]] = set()  # the outputs that have been switched on and not off
        self.modes: dict[int, int] = {}  # the speed-step mode that each locomotive was last driven with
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
            self._report_r_bus((int(pin[1:]) - 1) // 80)
        elif self.flags & {"L": _LOCONET, "C": _CAN}.get(pin[0], 0):
            self._report_detector(pin)
        self._flush()

    def identify(self, pin: str, address: int) -> None:
        """A RailCom detector reads a locomotive."""
        if pin[0] == "L":
            self._say(_LOCONET_DETECTOR, struct.pack("<BHH", 2, int(pin[1:]) - 1, address))
        elif pin[0] == "C":
            self._say_can(pin, 0x11, 0x8000 | address)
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
        if header == _X_BUS:
            is_intact = reduce(xor, body) == 0
            self._obey_x_bus(list(body[:-1]) if is_intact else [])
        elif header == _SET_FLAGS:
            [self.flags] = struct.unpack("<I", body)
        elif header == _GET_FLAGS:
            self._say(header, struct.pack("<I", self.flags))
        elif header == _LOG_OFF:
            self.flags, self._subscribed = 0, []
        elif header == _GET_R_BUS:
            self._report_r_bus(body[0])
        elif header == _CAN_DETECTOR:
            self._report_detectors("C")
        elif header == _LOCONET_DETECTOR and body[0] == 0x80:
            self._report_detectors("L")
        elif header == _HARDWARE:
            self._say(header, struct.pack("<II", 0x201, 0x129 if self.is_dr5000 else 0x143))
        elif header == _CODE:
            self._say(header, bytes([self.is_locked]))

    def _obey_x_bus(self, body: list[int]) -> None:
        match body:
            case [0x21, 0x24]:  # asks for the status
                self._say_x_bus(0x62, 0x22, self.is_stopped | (not self.is_on) << 1 | self._has_tripped << 2)
            case [0x21, 0x80 | 0x81 as how]:
                self._power(how == 0x81)
            case [0x80]:
                self._stop()
            case [0x53, high, low, how] if how & 0x08:  # switches an accessory's output on
                self.coils.add((high << 8 | low, how & 1))
                self._switch(high << 8 | low, how & 1)
            case [0x53, high, low, how]:  # switches that output off
                self.coils.discard((high << 8 | low, how & 1))
            case [0x43, high, low]:  # asks for an accessory's position
                self._say_x_bus(0x43, high, low, self._positions.get(high << 8 | low, 0))
            case [0x54, high, low, aspect, 0] if not self.is_dr5000:  # sets a signal's aspect
                self._aspects[high << 8 | low] = aspect
                self.send_packet(f"X{(high << 8 | low) - 3}", aspect)
                self._announce(0x44, high, low, aspect, 0)
            case [0x44, high, low, 0]:  # asks for a signal's aspect
                shown = self._aspects.get(high << 8 | low)
                self._say_x_bus(0x44, high, low, shown or 0, 0xFF if shown is None else 0)
            case [0xE4, 0x10 | 0x12 | 0x13 as mode, high, low, code]:  # sets a locomotive's speed
                address = (high & 0x3F) << 8 | low
                self.modes[address] = {0x10: 0, 0x12: 2, 0x13: 4}[mode]
                self._drive(address, Slot(max(code % 128 - 1, 0), forward=code >= 128, is_emergency=code % 128 == 1))
            case [0xE3, 0xF0, high, low]:  # asks about a locomotive, and so subscribes to it
                address = (high & 0x3F) << 8 | low
                others = [each for each in self._subscribed if each != address]
                self._subscribed = [*others, address][-_MOST_SUBSCRIPTIONS:]
                self._report_locomotive(address)
            case _:  # is answered as an unknown command
                self._say_x_bus(0x61, 0x82)

    def _power(self, on: bool, is_foreign: bool = False) -> None:
        self._has_tripped = on and self.is_shorted
        self.is_on, self.is_stopped = on and not self.is_shorted, False
        self._announce(0x61, 0x08 if self._has_tripped else int(on), is_foreign=is_foreign)
        self.on_rails()

    def _stop(self, is_foreign: bool = False) -> None:
        if self.is_on:
            self.is_stopped = True
            self._announce(0x81, 0x00, is_foreign=is_foreign)
            self.on_rails()

    def _switch(self, address: int, output: int, is_foreign: bool = False) -> None:
        """The station remembers the command, whether a decoder has heard it or not."""
        self._positions[address] = output + 1
        self.send_packet(str(address + 1), output)
        self._announce(0x43, *divmod(address, 256), output + 1, is_foreign=is_foreign)

    def _drive(self, address: int, slot: Slot) -> None:
        self.slots[address] = slot
        self.on_rails()
        if (address in self._subscribed and self.flags & _GENERAL) or (self.flags & _ALL and not self.is_dr5000):
            self._report_locomotive(address)

    def _report_locomotive(self, address: int) -> None:
        slot = self.slots.get(address, Slot())
        self._say_x_bus(0xEF, *divmod(address, 256), self.modes.get(address, 4), slot.speed_byte, 0, 0, 0, 0)

    def _report_r_bus(self, group: int) -> None:
        numbers = (int(pin[1:]) - 1 - 80 * group for pin, active in self.sensors.items() if active and pin[0] == "R")
        bits = sum(1 << number for number in numbers if 0 <= number < 80)
        self._say(_R_BUS_DATA, bytes([group]) + bits.to_bytes(10, "little"))

    def _report_detectors(self, bus: str) -> None:
        for pin in self.sensors:
            if pin[0] == bus:
                self._report_detector(pin)

    def _report_detector(self, pin: str) -> None:
        if pin[0] == "L":
            self._say(_LOCONET_DETECTOR, struct.pack("<BHB", 1, int(pin[1:]) - 1, self.sensors[pin]))
        else:
            occupied = 0x1000 if self.sensors[pin] else 0
            powered = 0x100 if self.has_voltage else 0
            self._say_can(pin, 0x01, occupied | powered)

    def _say_can(self, pin: str, kind: int, value: int) -> None:
        module, port = map(int, pin[1:].split("-"))
        self._say(_CAN_DETECTOR, struct.pack("<HHBBHH", 0xC100 + module % 256, module, port - 1, kind, value, 0))

    def _announce(self, *body: int, is_foreign: bool = False) -> None:
        """Tells the client of a change. A foreign one is one that the client did not ask for."""
        if self.flags & _GENERAL and not (is_foreign and self.is_dr5000):
            self._say_x_bus(*body)

    def _say_x_bus(self, *body: int) -> None:
        self._say(_X_BUS, bytes([*body, reduce(xor, body)]))

    def _say(self, header: int, body: bytes) -> None:
        self._out.append(struct.pack("<HH", len(body) + 4, header) + body)

    def _flush(self) -> None:
        datagram, self._out = b"".join(self._out), []
        if datagram:
            self.reply(datagram)
