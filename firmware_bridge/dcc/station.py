"""What every command station does for us, whatever its protocol.

A message may be lost, and a handset may change anything at any time. So this keeps what is wanted, compares it with
what the station reports, and says it again until the two agree.
"""

from abc import abstractmethod
from collections.abc import Sequence
from enum import Enum

from firmware_bridge.board import OFF, Aspect, Board, Channel, Clock, Input, Level, Listener
from firmware_bridge.cause import Cause
from firmware_bridge.dcc.links import Link
from firmware_bridge.dcc.locomotive import EMERGENCY, REPEAT_SECONDS, Locomotive, Speed
from firmware_bridge.dcc.pins import POWER_PIN, VOLTAGE_PIN

SILENCE_SECONDS = 0.6
_FIRST_ANSWER_SECONDS = 3.0  # an Arduino restarts when its port is opened
_ECHO_SECONDS = 0.4  # for so long after a command, a report that differs may be older than the command
_POWER_TRIES = 8
_BEATS_TO_REPORT = 5  # that the detectors are given at each connection
_WATCHDOG_SECONDS = 1.0
_CLOSING_REPEATS = 3  # at closing nothing is confirmed, so all is said several times
_LAST_PACKETS_SECONDS = 0.1


class Track(Enum):
    """The state of a station's track output, in words that follow its name."""

    ON = "has track power"
    STOPPED = "was given an emergency stop"
    OFF = "has switched the track power off"
    SHORTED = "reports a short circuit"


class Witness:
    """Hears what a station does beyond its pins. This one takes no notice."""

    def delivered(self, board: str, pin: str) -> None:
        """The command for a point has gone out on the rails."""

    def thrown(self, board: str, pin: str, value: int) -> None:
        """Somebody else has given a point another value than ours."""

    def interrupted(self, board: str, track: Track) -> None:
        """The trains have been stopped, and not by us."""

    def powered(self, board: str) -> None:
        """Commands reach the rails again."""

    def handset(self, board: str, address: int, speed: Speed) -> None:
        """Somebody else has given a locomotive a speed."""

    def identified(self, board: str, pin: str, address: int) -> None:
        """A RailCom detector has read a locomotive's address."""


class CommandStation(Board):
    """The box that puts DCC on the rails. A subclass speaks its protocol, and calls `_heard_*` with what it says."""

    def __init__(
        self, name: str, channels: Sequence[Channel], link: Link, clock: Clock, watchdog: Level | None = None
    ) -> None:
        """The `watchdog` is the accessory that a booster's watchdog listens to. It is switched on once a second."""
        super().__init__(name, channels)
        self.witness = Witness()
        self.track: Track | None = None  # None until the station has said
        self.locomotives: dict[int, Locomotive] = {}  # all that we have heard of, by address
        self._link, self._clock, self._watchdog = link, clock, watchdog
        self._accessories = {c.pin: c for c in channels if isinstance(c, Level) and c.pin != POWER_PIN}
        self._inputs = {each.pin: each for each in channels if isinstance(each, Input)}
        self._reported: dict[str, bool] = {}
        self._is_connected = False
        self._complaint: Cause | None = None
        self._unconfirmed: dict[str, float] = {}  # each accessory that the station has yet to confirm, and when to try
        self._commanded: dict[str, float] = {}  # when each was last sent
        self._overruled: set[str] = set()  # the points that somebody else has thrown
        self._is_missed = False  # it has been connected, and is not now
        self._power_tries = self._beats_waited = 0
        self._heard_at = self._watchdog_due = self._power_due = 0.0

    @property
    def is_powered(self) -> bool:
        """A command would reach its decoder, and a train may move."""
        return self._is_connected and self.track is Track.ON and self.written.get(POWER_PIN) != OFF

    def open(self, listener: Listener) -> None:
        self._listener = listener
        self._heard_at = self._clock.time() + _FIRST_ANSWER_SECONDS
        self._link.open(self._receive, self._lose)
        self._greet()

    def close(self) -> None:
        """Puts the signals to stop and stops the trains while the power may still be on, and then switches it off."""
        for _ in range(_CLOSING_REPEATS):
            for channel in self._accessories.values():
                if channel.safe is not None:
                    self._switch(channel, channel.safe)
            self._stop_trains()
            self._link.pause(_LAST_PACKETS_SECONDS)
        if POWER_PIN in self.channels:
            for _ in range(_CLOSING_REPEATS):
                self._set_power(False)
        self._leave()
        self._link.close()

    def beat(self) -> None:
        now = self._clock.time()
        if now - self._heard_at > SILENCE_SECONDS:
            place = self._link.place
            silence = Cause(f"nothing is heard from {place}", f"er komt geen bericht van {place.nl}")
            self._lose(silence.then(self.advice))
        if self.track is None:
            if self._is_missed:  # the station may still hear us, and a stop is worth sending into the dark
                self._stop_trains()
                if POWER_PIN in self.channels:
                    self._set_power(False)
            self._greet()
            return
        self._poll()
        if not self._is_connected:
            self._beats_waited += 1
            if self._unreported() and self._beats_waited < _BEATS_TO_REPORT:
                return
            self._connect()
        self._repeat_speeds(now)
        self._work_power(now)
        self._work_accessories(now)
        if self._watchdog and now >= self._watchdog_due:
            self._watchdog_due = now + _WATCHDOG_SECONDS
            self._switch(self._watchdog, 1)

    def know(self, address: int) -> None:
        """Adds a locomotive of the roster."""
        self.locomotives[address] = Locomotive(is_ours=True)

    def drive(self, address: int, speed: Speed) -> None:
        self.locomotives[address].told(speed, self._clock.time())
        self._set_speed(address, speed)

    @property
    @abstractmethod
    def advice(self) -> Cause:
        """What to check when it does not answer."""

    @abstractmethod
    def _greet(self) -> None:
        """Asks for all that we need to know. It is repeated until the state of the track has been heard."""

    @abstractmethod
    def _poll(self) -> None:
        """Asks, at each beat, something that is always answered, and now and then all the rest."""

    @abstractmethod
    def _read(self, data: bytes) -> bool:
        """Takes bytes from the link, and says whether they came from this kind of station."""

    @abstractmethod
    def _set_accessory(self, pin: str, value: int) -> None: ...

    @abstractmethod
    def _set_speed(self, address: int, speed: Speed) -> None: ...

    @abstractmethod
    def _set_power(self, on: bool) -> None: ...

    @abstractmethod
    def _stop_all(self) -> None: ...

    def _leave(self) -> None:
        """Says goodbye, if the protocol has a way."""

    def _heard_track(self, track: Track) -> None:
        was_powered = self.is_powered
        before, self.track = self.track, track
        if track is before or not self._is_connected:
            return
        if was_powered:
            self._stop_trains()
            self.witness.interrupted(self.name, track)
        self._tell_input(VOLTAGE_PIN)
        if self.is_powered:
            self._power_is_back()

    def _heard_input(self, pin: str, active: bool) -> None:
        if pin in self._inputs and self._reported.get(pin) != active:
            self._reported[pin] = active
            self._note_unreported()
            self._tell_input(pin)

    def _forget_input(self, pin: str) -> None:
        if self._reported.pop(pin, None) is not None:
            self._note_unreported()
            self._tell_input(pin)

    def _heard_accessory(self, pin: str, output: int) -> None:
        if pin not in self.written or pin not in self._commanded:
            return
        channel = self._accessories[pin]
        value = output if isinstance(channel, Aspect) else output ^ channel.active_low
        if value == self.written[pin]:
            self._overruled.discard(pin)
            self._confirm(pin)
        elif pin not in self._unconfirmed and self._clock.time() - self._commanded[pin] > _ECHO_SECONDS:
            if not self._is_point(pin):
                self._send_accessory(pin)  # a signal is ours alone
            elif pin not in self._overruled:
                self._overruled.add(pin)
                self.witness.thrown(self.name, pin, value)

    def _heard_speed(self, address: int, speed: Speed) -> None:
        locomotive = self.locomotives.setdefault(address, Locomotive(is_ours=False))
        if not locomotive.is_changed_by_another(speed, self._clock.time()):
            return
        locomotive.follow(speed)
        if self.is_powered:
            self.witness.handset(self.name, address, speed)
        elif speed.step > 0 and self._may_stop(locomotive):  # it would start by itself when the power returns
            self.drive(address, Speed(0, speed.forward))

    def _lose(self, why: Cause) -> None:
        """Reports the station as lost, and forgets what it has yet to confirm, so that this is never played back."""
        self._is_missed |= self._is_connected
        self._beats_waited = 0
        self._is_connected = False
        self.track = None
        self._power_tries = 0
        self._heard_at = self._clock.time() + _FIRST_ANSWER_SECONDS
        self._reported.clear()
        self._unconfirmed.clear()
        if why != self._complaint:
            self._complaint = why
            self._listener.lost(self.name, why)

    def _receive(self, data: bytes) -> None:
        if self._read(data) and self.track is not None:
            self._heard_at = self._clock.time()

    def _connect(self) -> None:
        self._is_connected = True
        self._is_missed = False
        self._complaint = None
        self._stop_each_train()
        self._note_unreported()
        self._listener.connected(self.name, {pin: self._level(pin) for pin in self._inputs})
        if self.is_powered:
            self._power_is_back()
        elif self.written.get(POWER_PIN, OFF) != OFF:
            self._power_tries = _POWER_TRIES

    def _power_is_back(self) -> None:
        """Stops the trains, which some stations restart, and repeats the signals, which heard nothing in the dark."""
        self._power_tries = 0
        self._stop_each_train()
        for pin in self.written.keys() & self._accessories.keys():
            if not self._is_point(pin):
                self._unconfirmed[pin] = 0
        self.witness.powered(self.name)

    def _level(self, pin: str) -> bool:
        channel = self._inputs[pin]
        if pin == VOLTAGE_PIN:
            return self._has_voltage
        if pin not in self._reported:
            return channel.unknown_is_active
        return self._reported[pin] == channel.active_low

    @property
    def _has_voltage(self) -> bool:
        return self.track in (Track.ON, Track.STOPPED)

    def _tell_input(self, pin: str) -> None:
        if self._is_connected and pin in self._inputs:
            self._listener.changed(self.name, pin, self._level(pin))

    def _unreported(self) -> list[str]:
        return [pin for pin in self._inputs if pin not in self._reported and pin != VOLTAGE_PIN]

    def _note_unreported(self) -> None:
        self.notice = None
        if missing := ", ".join(self._unreported()):
            self.notice = Cause(
                f"nothing is known yet of {missing}, so these count as occupied",
                f"van {missing} is nog niets bekend, dus die gelden als bezet",
            )

    def _send(self, pin: str, value: int) -> None:
        if pin == POWER_PIN:
            self._send_power(value)
        else:
            self._send_accessory(pin)

    def _send_accessory(self, pin: str) -> None:
        """Sends a signal at once. A point waits for its turn in `_work_accessories`."""
        self._overruled.discard(pin)
        if not self._is_connected:
            self._unconfirmed.pop(pin, None)
            return
        self._unconfirmed[pin] = 0
        if not self._is_point(pin) and self._has_voltage:
            self._try_accessory(pin, self._clock.time())

    def _send_power(self, value: int) -> None:
        if not self._is_connected:
            return
        if value == OFF:
            self._power_tries = 0
            self._stop_trains()
            self._set_power(False)
        elif self.track is Track.ON:
            self._power_is_back()
        else:
            self._power_tries = _POWER_TRIES
            self._power_due = 0
            self._stop_trains()
            self._work_power(self._clock.time())

    def _is_point(self, pin: str) -> bool:
        """An accessory that has no safe value is a point, or moves like one."""
        return self._accessories[pin].safe is None

    def _work_power(self, now: float) -> None:
        """The power goes on only when each locomotive that we know of is at zero, and never while we halt."""
        if now < self._power_due or not self._is_connected or self.track is None:
            return
        if self.written.get(POWER_PIN) == OFF and self._has_voltage:
            self._power_due = now + REPEAT_SECONDS
            self._set_power(False)
        elif self._power_tries:
            unsure = [address for address, each in self.locomotives.items() if each.repeat_at is not None]
            self._power_tries -= 1
            self._power_due = now + REPEAT_SECONDS * (1 if unsure else 2)
            if not self._power_tries:
                if unsure:
                    self.notice = Cause(
                        f"it does not confirm that locomotive {unsure[0]} stands",
                        f"hij bevestigt niet dat locomotief {unsure[0]} stilstaat",
                    )
                self.witness.interrupted(self.name, self.track)
            elif not unsure:
                self._set_power(True)

    def _work_accessories(self, now: float) -> None:
        """Sends each signal that is due, but only one point, since the coils of the points share one supply."""
        if not self._has_voltage:
            return
        due = [pin for pin, when in self._unconfirmed.items() if when <= now]
        points = [pin for pin in due if self._is_point(pin)]
        held_back = points[1:] if self.is_powered else points
        for pin in due:
            if pin not in held_back:
                self._try_accessory(pin, now)

    def _try_accessory(self, pin: str, now: float) -> None:
        self._commanded[pin] = now
        self._unconfirmed[pin] = now + REPEAT_SECONDS
        self._switch(self._accessories[pin], self.written[pin])

    def _switch(self, channel: Level, value: int) -> None:
        self._set_accessory(channel.pin, value if isinstance(channel, Aspect) else value ^ channel.active_low)

    def _confirm(self, pin: str) -> None:
        if self._unconfirmed.get(pin):  # it has been sent since it was last written
            del self._unconfirmed[pin]
            self.witness.delivered(self.name, pin)

    def _repeat_speeds(self, now: float) -> None:
        for address, locomotive in list(self.locomotives.items()):
            if locomotive.repeat_at is not None and locomotive.repeat_at <= now:
                self.drive(address, locomotive.speed)

    def _stop_trains(self) -> None:
        """Stops our trains. A stop for all stops other people's too, so it is given only where the power is ours."""
        if POWER_PIN in self.channels:
            self._stop_all()
        self._stop_each_train()

    def _stop_each_train(self) -> None:
        for address, locomotive in list(self.locomotives.items()):
            step, forward = locomotive.speed
            if locomotive.is_ours or (step > 0 and self._may_stop(locomotive)):
                self.drive(address, Speed(EMERGENCY if step else 0, forward))

    def _may_stop(self, locomotive: Locomotive) -> bool:
        return locomotive.is_ours or POWER_PIN in self.channels
