"""A DCC-EX command station, over its serial port or TCP."""

import math
import re
from collections.abc import Callable, Sequence
from functools import partial

from firmware_bridge.board import Channel, Clock, Level
from firmware_bridge.cause import Cause
from firmware_bridge.dcc.dccex_outbox import Outbox
from firmware_bridge.dcc.dccex_replies import Replies
from firmware_bridge.dcc.links import Link
from firmware_bridge.dcc.locomotive import EMERGENCY, Speed
from firmware_bridge.dcc.pins import EXTENDED
from firmware_bridge.dcc.station import CommandStation, Track

PORT = 2560
_SLOW_BEATS = 20  # between two questions for its whole state
_OWN_STOP_SECONDS = 0.5  # within which an emergency stop that it reports is the one that we gave
_PACKET_SECONDS, _READING_SECONDS = 0.06, 0.02
_PAUSES_SINCE = (5, 6)  # an older version would take the question for an emergency stop
_PROGRAMMING_TRACK = "B"  # until the station says that it is another


class DccEx(CommandStation):
    """A DCC-EX station. It reads slowly, confirms no accessory command, and tells of a short only in a diagnostic."""

    advice = Cause(
        "check its lead or its address, and that it runs DCC-EX 5 or newer",
        "controleer de kabel of het adres, en of er DCC-EX 5 of nieuwer op draait",
    )

    def __init__(
        self, name: str, channels: Sequence[Channel], link: Link, clock: Clock, watchdog: Level | None = None
    ) -> None:
        super().__init__(name, channels, link, clock, watchdog)
        self._replies = Replies()
        self._turnouts: dict[str, str] = {}  # its own number for each accessory that it knows as a turnout
        self._main_tracks: dict[str, bool] = {}  # each output for the layout, and whether it is on
        self._other_tracks = {_PROGRAMMING_TRACK}
        self._outbox = Outbox(link.send, clock)
        self._in_hand: dict[str, int] = {}  # the accessory commands that are on their way to the rails
        self._is_listening = False  # the station has answered, so it takes commands
        self._is_closing = False
        self._is_paused = False
        self._has_version = False
        self._is_straining = False  # it reports no power while it waits to see whether a surge is a short circuit
        self._stopped_at = self._queue_ends = -math.inf
        self._beats = 0

    def close(self) -> None:
        """Bypasses the outbox, since no receipt is read any more. Each last command is given time to be read."""
        self._is_closing = True
        self._in_hand.clear()
        super().close()

    def _greet(self) -> None:
        """Asks only for a receipt, since a station that is starting reports its power long before it obeys."""
        if self._outbox.ask_for_a_receipt():
            self._is_listening = False

    def _ask_for_everything(self) -> None:
        self._is_listening = True
        self._main_tracks.clear()
        self._outbox.put("everything", "=", "JT", "Q", "s")

    def _poll(self) -> None:
        self._beats += 1
        if self._outbox.ask_for_a_receipt():
            self._in_hand.clear()
        if self._beats % _SLOW_BEATS == 0:
            self._outbox.put("state", "s")

    def _lose(self, why: Cause) -> None:
        self._is_listening = self._has_version = False
        self._outbox.clear()
        self._in_hand.clear()
        super()._lose(why)

    def _set_accessory(self, pin: str, value: int) -> None:
        """A turnout that the station knows is thrown by its own number, so that the handsets show it."""
        if self._in_hand.get(pin) == value:
            return
        self._in_hand[pin] = value
        if pin[0] == EXTENDED:
            command = f"A {pin[1:]} {value}"
        elif pin in self._turnouts:
            command = f"T {self._turnouts[pin]} {value}"
        else:
            command = f"a {pin} {value}"
        self._put(pin, command, when_read=partial(self._queued, pin, value))

    def _queued(self, pin: str, value: int) -> None:
        """Reckons from the length of the station's queue when this packet goes out, since the station never says."""
        now = self._clock.time()
        self._queue_ends = max(self._queue_ends, now) + _PACKET_SECONDS
        self._clock.call_later(self._queue_ends - now, partial(self._gone_out, pin, value))

    def _gone_out(self, pin: str, value: int) -> None:
        if self._in_hand.get(pin) == value:
            del self._in_hand[pin]
            if self._has_voltage:
                self._heard_accessory(pin, value)

    def _set_speed(self, address: int, speed: Speed) -> None:
        """Sends a speed and asks for it back, since the station does not reply to a speed that it has already."""
        if speed.step == EMERGENCY:
            self._stopped_at = self._clock.time()
        command = f"t {address} {speed.step} {speed.forward:d}"
        self._put(f"locomotive {address}", command, f"t {address}", is_stop=speed.step <= 0)

    def _set_power(self, on: bool) -> None:
        if not on:
            self._put("power", "0", is_stop=True)
        elif self._is_paused:
            self._put("power", "!R", "1 MAIN")
        else:
            self._put("power", "1 MAIN")

    def _stop_all(self) -> None:
        self._stopped_at = self._clock.time()
        self._put("all", "!", is_stop=True)

    def _put(
        self, subject: str, *commands: str, is_stop: bool = False, when_read: Callable[[], None] | None = None
    ) -> None:
        if self._is_closing:
            self._link.send(f"<{commands[0]}>".encode())
            self._link.pause(_READING_SECONDS)
        else:
            self._outbox.put(subject, *commands, is_stop=is_stop, when_read=when_read)

    def _read(self, data: bytes) -> bool:
        replies = self._replies.feed(data)
        for reply in replies:
            if reply.startswith("*"):
                self._diagnostic(reply)
            else:
                self._reply([int(word) if re.fullmatch(r"-?[0-9]{1,9}", word) else word for word in reply.split()])
        return bool(replies)

    def _diagnostic(self, text: str) -> None:
        if self.track is None:
            return
        if state := re.search(r"TRACK \w (ALERT|NORMAL|POWER OVERLOAD)", text):
            self._is_straining = state[1] == "ALERT"
            if state[1] == "NORMAL":
                self._outbox.put("state", "s")
        if "License GPLv3" in text:  # the banner with which it starts
            self._turnouts.clear()
            self._is_paused = self._is_straining = False
            self._lose(Cause("it has restarted", "hij is opnieuw gestart"))
            return
        overload = re.search(r"TRACK (\w) (POWER OVERLOAD|FAULT PIN)", text)
        if overload and overload[1] not in self._other_tracks:
            self._heard_track(Track.SHORTED)

    def _reply(self, words: list[int | str]) -> None:
        match words:
            case ["#", int()]:
                self._outbox.receipt()
                if not self._is_listening:
                    self._ask_for_everything()
            case _ if not self._is_listening:
                pass
            case ["iDCC-EX", str(version), *_] if not self._has_version:
                self._has_version = True
                if tuple(map(int, re.findall(r"[0-9]{1,4}", version))) >= _PAUSES_SINCE:
                    self._outbox.put("pause", "!Q")
            case ["Q" | "q" as state, int(sensor)]:
                self._heard_input(f"S{sensor}", state == "Q")
            case ["=", str(track), str(mode), *_] if mode.startswith("MAIN"):
                self._other_tracks.discard(track)
            case ["=", str(track), str(), *_]:
                self._other_tracks.add(track)
            case ["p1", *where]:
                self._power(True, where)
            case ["p0", *where] if not (self._is_straining and self.is_powered):
                self._power(False, where)
            case ["l", int(address), int(), int(code), *_]:
                self._locomotive(address, code)
            case ["!PAUSED" | "!RESUMED" as state]:
                self._is_paused = state == "!PAUSED"
                if self.track:
                    self._power(self._has_voltage, [])
            case ["jT", *numbers] if numbers and all(isinstance(each, int) for each in numbers):
                for each in numbers:
                    self._outbox.put(f"turnout {each}", f"T {each} X")
            case ["H", int(number), "DCC", int(decoder), int(output), _]:
                self._turnouts[str((decoder - 1) * 4 + output + 1)] = str(number)
            case ["H", int(number), 0 | 1 as state]:
                for pin in (pin for pin, turnout in self._turnouts.items() if turnout == str(number)):
                    self._heard_accessory(pin, int(state))

    def _power(self, on: bool, where: list[int | str]) -> None:
        """Takes a report of power. The station names each output by its letter; its summary differs by version."""
        match where:
            case [str(letter)] if len(letter) == 1 and letter not in self._other_tracks:
                self._main_tracks[letter] = on
                on = all(self._main_tracks.values())
            case [] | ["MAIN" | "JOIN"]:
                pass
            case _:
                return
        if not on:
            self._heard_track(Track.OFF)
        elif self._is_paused:
            self._heard_track(Track.STOPPED)
        else:
            self._heard_track(Track.ON)

    def _locomotive(self, address: int, code: int) -> None:
        """Takes a report of a speed. A handset's emergency stop shows only as that speed for each locomotive."""
        value = code & 0x7F  # 0 is a stop, 1 an emergency stop, and the steps follow
        known = self.locomotives.get(address)
        is_foreign_stop = value == 1 and self._clock.time() - self._stopped_at > _OWN_STOP_SECONDS
        if is_foreign_stop and known and known.speed.step > 0 and self.is_powered:
            self.witness.interrupted(self.name, Track.STOPPED)
        self._heard_speed(address, Speed(max(value - 1, 0), bool(code & 0x80)))
