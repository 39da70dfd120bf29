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
_PROGRAMMING_TRACK = "B"  # until it says that this is another


class DccEx(CommandStation):
    """It reads slowly, confirms no accessory command, and announces a short circuit only in a diagnostic."""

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
        self._is_listening = self._is_closing = self._is_paused = self._knows_pause = False
        self._is_straining = False  # it reports no power while it waits to see whether a surge is a short circuit
        self._stopped_at = self._queue_ends = -math.inf
        self._beats = 0

    def close(self) -> None:
        """No receipt is read any more, so from here on each command is given time to be read."""
        self._is_closing = True
        self._in_hand.clear()
        super().close()

    def _greet(self) -> None:
        """A station that is starting reports its power long before it takes a command. So it must answer first."""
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
        self._is_listening, self._knows_pause = False, False
        self._outbox.clear()
        self._in_hand.clear()
        super()._lose(why)

    def _set_accessory(self, pin: str, value: int) -> None:
        """A turnout that the station knows is thrown by its own number, so that the handsets show it."""
        if self._in_hand.get(pin) == value:
            return
        self._in_hand[pin] = value
        plain = f"T {self._turnouts[pin]} {value}" if pin in self._turnouts else f"a {pin} {value}"
        command = f"A {pin[1:]} {value}" if pin[0] == EXTENDED else plain
        self._put(pin, command, when_read=partial(self._queued, pin, value))

    def _queued(self, pin: str, value: int) -> None:
        """It never says that a packet has gone out, so that is reckoned from the length of its queue."""
        now = self._clock.time()
        self._queue_ends = max(self._queue_ends, now) + _PACKET_SECONDS
        self._clock.call_later(self._queue_ends - now, partial(self._gone_out, pin, value))

    def _gone_out(self, pin: str, value: int) -> None:
        if self._in_hand.get(pin) == value:
            del self._in_hand[pin]
            if self._has_voltage:
                self._heard_accessory(pin, value)

    def _set_speed(self, address: int, speed: Speed) -> None:
        """A speed that it has already gets no reply, so it is also asked for."""
        if speed.step == EMERGENCY:
            self._stopped_at = self._clock.time()
        command = f"t {address} {speed.step} {speed.forward:d}"
        self._put(f"locomotive {address}", command, f"t {address}", is_stop=speed.step <= 0)

    def _set_power(self, on: bool) -> None:
        self._put("power", *["!R"] * (on and self._is_paused), "1 MAIN" if on else "0", is_stop=not on)

    def _stop_all(self) -> None:
        self._stopped_at = self._clock.time()
        self._put("all", "!", is_stop=True)

    def _put(
        self, subject: str, *commands: str, is_stop: bool = False, when_read: Callable[[], None] | None = None
    ) -> None:
        if self._is_closing:
            self._link.send("".join(f"<{each}>" for each in commands[:1]).encode())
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
        if (state := re.search(r"TRACK \w (ALERT|NORMAL|POWER OVERLOAD)", text)) and self.track:
            self._is_straining = state[1] == "ALERT"
            if state[1] == "NORMAL":
                self._outbox.put("state", "s")
        if "License GPLv3" in text and self.track:
            self._turnouts.clear()
            self._is_paused = self._is_straining = False
            self._lose(Cause("it has restarted", "hij is opnieuw gestart"))
        elif (overload := re.search(r"TRACK (\w) (POWER OVERLOAD|FAULT PIN)", text)) and self.track:
            self._heard_track(self.track if overload[1] in self._other_tracks else Track.SHORTED)

    def _reply(self, words: list[int | str]) -> None:
        match words:
            case ["#", int()]:
                self._outbox.receipt()
                if not self._is_listening:
                    self._ask_for_everything()
            case _ if not self._is_listening:
                pass
            case ["iDCC-EX", str(version), *_] if not self._knows_pause:
                self._knows_pause = True
                if tuple(map(int, re.findall(r"[0-9]{1,4}", version))) >= _PAUSES_SINCE:
                    self._outbox.put("pause", "!Q")
            case ["Q" | "q" as state, int(sensor)]:
                self._heard_input(f"S{sensor}", state == "Q")
            case ["=", str(track), str(mode), *_]:
                (self._other_tracks.discard if mode.startswith("MAIN") else self._other_tracks.add)(track)
            case ["p0" | "p1" as state, *where] if state == "p1" or not self._is_straining or not self.is_powered:
                self._power(state == "p1", where)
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
                for pin in (pin for pin, its in self._turnouts.items() if its == str(number)):
                    self._heard_accessory(pin, int(state))

    def _power(self, on: bool, where: list[int | str]) -> None:
        """It reports each output by its letter, and then sums them up in ways that differ from version to version."""
        match where:
            case [str(letter)] if len(letter) == 1 and letter not in self._other_tracks:
                self._main_tracks[letter] = on
                on = all(self._main_tracks.values())
            case [] | ["MAIN" | "JOIN"]:
                pass
            case _:
                return
        self._heard_track(Track.OFF if not on else Track.STOPPED if self._is_paused else Track.ON)

    def _locomotive(self, address: int, code: int) -> None:
        """A handset's emergency stop shows only as that speed for each locomotive."""
        value, known = code & 0x7F, self.locomotives.get(address)
        is_foreign_stop = value == 1 and self._clock.time() - self._stopped_at > _OWN_STOP_SECONDS
        if is_foreign_stop and known and known.speed.step > 0 and self.is_powered:
            self.witness.interrupted(self.name, Track.STOPPED)
        self._heard_speed(address, Speed(max(value - 1, 0), bool(code & 0x80)))
