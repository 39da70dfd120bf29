"""A Z21, or another command station that speaks Z21 LAN, such as a DR5000 or a YaMoRC."""

import struct
from collections.abc import Iterator, Sequence

from firmware_bridge.board import Channel, Clock, Level
from firmware_bridge.cause import Cause
from firmware_bridge.dcc import z21_records as records
from firmware_bridge.dcc.links import Link
from firmware_bridge.dcc.locomotive import Speed
from firmware_bridge.dcc.pins import EXTENDED
from firmware_bridge.dcc.station import CommandStation, Track
from firmware_bridge.dcc.z21_records import Broadcast, Header, record

_LOCKED = b"\x01"
_EXTENDED_SINCE = 0x140  # the firmware, in decimal digits
_BUSES = {"R": Broadcast.R_BUS, "L": Broadcast.LOCONET_DETECTORS, "C": Broadcast.CAN_DETECTORS}
_R_BUS_GROUP = 80  # inputs
_ASKED_AT_ONCE = 4  # of the accessories, at each beat
_FEWEST_ROUNDS = 4  # beats between two questions for the same one
_SLOW_BEATS = 20  # between two questions that make every module of a bus answer
_DETECTOR_SECONDS = 9.0  # after which a module that has stopped answering counts as occupied
_COIL_SECONDS = 0.1
_TRACK_NEWS = {0x00: Track.OFF, 0x01: Track.ON, 0x02: Track.OFF, 0x08: Track.SHORTED}  # 0x02 is programming
_NOT_UNLOCKED = Cause(
    "it is a z21 start that has not been unlocked, and cannot drive",
    "het is een z21 start die niet is vrijgeschakeld, en dus niet kan rijden",
)


def _track_of(status: int) -> Track:
    if status & 0x04:
        return Track.SHORTED
    if status & 0x22:  # the voltage is off, or the station is programming a decoder
        return Track.OFF
    return Track.STOPPED if status & 0x01 else Track.ON


class Z21(CommandStation):
    """A Z21. Everything is polled as well as subscribed to, since datagrams get lost and a DR5000 announces little."""

    advice = Cause(
        "check its address, that it is switched on, and on a DR5000 or YaMoRC that its LAN protocol is Z21",
        "controleer het adres, of hij aan staat, en bij een DR5000 of YaMoRC of het LAN-protocol Z21 is",
    )

    def __init__(
        self, name: str, channels: Sequence[Channel], link: Link, clock: Clock, watchdog: Level | None = None
    ) -> None:
        super().__init__(name, channels, link, clock, watchdog)
        self._buses = {pin[0] for pin in self._inputs} & _BUSES.keys()
        self._groups = sorted({(int(pin[1:]) - 1) // _R_BUS_GROUP for pin in self._inputs if pin[0] == "R"})
        self._flags = Broadcast.DRIVING_AND_SWITCHING | Broadcast.ALL_LOCOMOTIVES
        for bus in self._buses:
            self._flags |= _BUSES[bus]
        self._has_flags = False
        self._unfit: set[Header] = set()  # the answers which say that it cannot do the work
        self._modes: dict[int, int] = {}  # the speed steps that each locomotive is driven with
        self._answered: dict[str, float] = {}  # when each detector that answers our questions last did so
        self._beats = 0
        self._coils: dict[tuple[int, int], float] = {}  # when each (accessory, output) that is on is to go off

    def _greet(self) -> None:
        self._has_flags = False
        asked = (record(Header.HARDWARE), record(Header.CODE), record(Header.FLAGS))
        self._link.send(b"".join((*asked, *map(records.ask_r_bus, self._groups), records.ASK_STATUS)))

    def _poll(self) -> None:
        self._beats += 1
        self._forget_silent_detectors()
        self._link.send(b"".join(self._questions()))

    def _questions(self) -> Iterator[bytes]:
        yield records.ASK_STATUS
        yield from map(records.ask_r_bus, self._groups)
        if self.locomotives:
            yield records.ask_locomotive(list(self.locomotives)[self._beats % len(self.locomotives)])
        pins = list(self._accessories)
        rounds = max(len(pins) // _ASKED_AT_ONCE, _FEWEST_ROUNDS)
        for pin in pins[self._beats % rounds :: rounds]:
            # The station remembers a command that no decoder heard, and that must not pass for a confirmation.
            if pin not in self._unconfirmed:
                yield self._ask_accessory(pin)
        if self._beats % _SLOW_BEATS == 0 or not self._has_flags:
            yield record(Header.FLAGS)
            yield from self._ask_detectors()
        yield from self._release_coils()

    def _ask_accessory(self, pin: str) -> bytes:
        return records.ask_aspect(int(pin[1:])) if pin[0] == EXTENDED else records.ask_accessory(int(pin))

    def _ask_detectors(self) -> Iterator[bytes]:
        if "L" in self._buses:
            yield records.ASK_LOCONET
        if "C" in self._buses:
            yield records.ASK_CAN

    def _release_coils(self) -> Iterator[bytes]:
        """Switches coils off, which some decoders do only when told. It is said three times, in case one is lost."""
        now = self._clock.time()
        for coil, due in list(self._coils.items()):
            if now >= due:
                yield records.switch(*coil, is_active=False)
            if now >= due + 2 * _COIL_SECONDS:
                del self._coils[coil]

    def _set_accessory(self, pin: str, value: int) -> None:
        if pin[0] == EXTENDED:
            self._link.send(records.show_aspect(int(pin[1:]), value) + self._ask_accessory(pin))
            return
        number = int(pin)
        other_coil = (number, 1 - value)
        release = records.switch(*other_coil, is_active=False) if self._coils.pop(other_coil, None) else b""
        self._coils[number, value] = self._clock.time() + _COIL_SECONDS
        self._link.send(release + records.switch(number, value, is_active=True) + self._ask_accessory(pin))

    def _set_speed(self, address: int, speed: Speed) -> None:
        mode = records.MODE_126 if speed.step > 0 else self._modes.get(address, records.MODE_126)
        self._link.send(records.drive(address, speed, mode) + records.ask_locomotive(address))

    def _set_power(self, on: bool) -> None:
        self._link.send((records.POWER_ON if on else records.POWER_OFF) + records.ASK_STATUS)

    def _stop_all(self) -> None:
        if self.track in (Track.ON, None):  # with the power off it does nothing
            self._link.send(records.STOP_ALL)

    def _leave(self) -> None:
        releases = (records.switch(*coil, is_active=False) for coil in self._coils)
        self._link.send(b"".join((*releases, record(Header.LOG_OFF))))

    def _read(self, data: bytes) -> bool:
        found = list(records.split(data))
        for header, body in found:
            if header == Header.X_BUS:
                self._x_bus(body)
            elif header == Header.R_BUS and len(body) == 11:
                self._r_bus(body[0], int.from_bytes(body[1:], "little"))
            elif header == Header.LOCONET_DETECTOR and len(body) >= 4:
                self._loconet(body[0], f"L{int.from_bytes(body[1:3], 'little') + 1}", body[3:])
            elif header == Header.CAN_DETECTOR and len(body) == 10:
                self._can(*struct.unpack("<2xHBBHH", body))
            elif header == Header.FLAGS and len(body) == 4:
                self._keep_flags(int.from_bytes(body, "little"))
            elif header == Header.HARDWARE and len(body) == 8:
                self._check_firmware(int.from_bytes(body[4:], "little"))
            elif header == Header.CODE:
                self._judge(Header.CODE, body == _LOCKED, _NOT_UNLOCKED)
        return bool(found)

    def _x_bus(self, body: bytes) -> None:
        match list(body):
            case [0x62, 0x22, status] if not self._unfit:
                self._heard_track(_track_of(status))
            case [0x61, news] if self.track and news in _TRACK_NEWS:
                self._heard_track(_TRACK_NEWS[news])
            case [0x81, 0x00] if self.track:
                self._heard_track(Track.STOPPED)
            case [0x43, high, low, 1 | 2 as position]:
                self._heard_accessory(str((high << 8 | low) + 1), position - 1)
            case [0x44, high, low, aspect, 0]:
                self._heard_accessory(f"{EXTENDED}{records.extended_number(high, low)}", aspect)
            case [0xEF, high, low, mode, code, *_]:
                address = (high & 0x3F) << 8 | low
                self._modes[address] = mode & 7
                self._heard_speed(address, records.speed_of(mode, code))

    def _r_bus(self, group: int, bits: int) -> None:
        for pin in (pin for pin in self._inputs if pin[0] == "R"):
            its_group, bit = divmod(int(pin[1:]) - 1, _R_BUS_GROUP)
            if its_group == group:
                self._heard_input(pin, bool(bits >> bit & 1))

    def _loconet(self, kind: int, pin: str, info: bytes) -> None:
        if kind == 0x01:
            self._detector(pin, bool(info[0]))
        elif kind == 0x02 and len(info) >= 2:
            self.witness.identified(self.name, pin, int.from_bytes(info[:2], "little"))

    def _can(self, module: int, port: int, kind: int, first: int, second: int) -> None:
        pin = f"C{module}-{port + 1}"
        if kind == 0x01 and first:  # with no voltage it sees nothing, so what it last saw stands
            self._detector(pin, bool(first & 0x1000))
        elif 0x11 <= kind <= 0x1F:
            for address in filter(None, (first & 0x3FFF, second & 0x3FFF)):
                self.witness.identified(self.name, pin, address)

    def _detector(self, pin: str, is_occupied: bool) -> None:
        """Takes a detector's report.

        Some modules speak only of changes. One that has said the same twice does answer questions, so from then on
        its silence is a fault.
        """
        if self._reported.get(pin) == is_occupied or pin in self._answered:
            self._answered[pin] = self._clock.time()
        self._heard_input(pin, is_occupied)

    def _forget_silent_detectors(self) -> None:
        """Forgets the detectors that have stopped answering. Time without track power does not count."""
        now = self._clock.time()
        if not self.is_powered:
            self._answered = dict.fromkeys(self._answered, now)
        for pin in [pin for pin, when in self._answered.items() if now - when > _DETECTOR_SECONDS]:
            self._forget_input(pin)

    def _keep_flags(self, flags: int) -> None:
        """Adds our broadcast flags to those that the station has, since a DR5000 has one set for all its clients."""
        self._has_flags = True
        if flags & self._flags != self._flags:
            self._link.send(b"".join((records.set_flags(flags | self._flags), *self._ask_detectors())))

    def _check_firmware(self, version: int) -> None:
        is_too_old = version < _EXTENDED_SINCE and any(pin[0] == EXTENDED for pin in self._accessories)
        number = f"{version >> 8:x}.{version & 0xFF:02x}"
        why = Cause(
            f"its firmware is {number}, and 'aspects' need 1.40; give each signal plain accessories",
            f"de firmware is {number}, en voor 'aspects' is 1.40 nodig; geef elk sein gewone wisseladressen",
        )
        self._judge(Header.HARDWARE, is_too_old, why)

    def _judge(self, answer: Header, is_unfit: bool, why: Cause) -> None:
        if is_unfit:
            self._unfit.add(answer)
            self._lose(why)
        else:
            self._unfit.discard(answer)
