"""Gives a speed to a locomotive: by way of a command station, or with a throttle and a polarity relay."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from controller.driving.place import Place
from controller.track.plan import Plan
from controller.wiring.wiring import Pin, RosterTrain
from firmware_bridge.board import FULL_THROTTLE, OFF, ON, Board, Clock
from firmware_bridge.dcc.locomotive import Speed
from firmware_bridge.dcc.station import CommandStation

TOP_STEP = 126
_RELAY_SECONDS = 0.3  # the current is off for this long before and after the polarity changes


class Regulator(ABC):
    """The one control that a driver has."""

    @property
    def is_ready(self) -> bool:
        return True

    @abstractmethod
    def set(self, step: int, place: Place) -> int:
        """Sets a step toward the train's head. Gives the one that has been set, which is 0 while it reverses."""


class Decoder(Regulator):
    """A locomotive on a command station."""

    def __init__(self, station: CommandStation, address: int) -> None:
        self._station, self._address = station, address

    @property
    def is_ready(self) -> bool:
        return self._station.is_powered

    def set(self, step: int, place: Place) -> int:
        told = self._station.locomotives[self._address].speed
        if (max(told.step, 0), told.forward) != (max(step, 0), place.is_forward):
            self._station.drive(self._address, Speed(step, place.is_forward))
        return max(step, 0)


class DirectCurrent(Regulator):
    """The one throttle of a DC layout, and its polarity relay. With the relay off, a train runs east."""

    def __init__(self, plan: Plan, throttle: Pin, polarity: Pin, boards: Mapping[str, Board], clock: Clock) -> None:
        self._plan, self._throttle, self._polarity, self._boards, self._clock = plan, throttle, polarity, boards, clock
        self._quiet_since = clock.time()
        self._write(throttle, OFF)
        self._write(polarity, OFF)

    def set(self, step: int, place: Place) -> int:
        now = self._clock.time()
        polarity = self._polarity_for(place)
        if self._written(self._throttle):
            self._quiet_since = now
        has_rested = now - self._quiet_since >= _RELAY_SECONDS
        if polarity != self._written(self._polarity):
            if has_rested:
                self._write(self._polarity, polarity)
                self._quiet_since = now
            step = 0
        elif not (has_rested or self._written(self._throttle)):
            step = 0
        self._write(self._throttle, round(max(step, 0) * FULL_THROTTLE / TOP_STEP))
        return max(step, 0)

    def _polarity_for(self, place: Place) -> int | None:
        """For a train that is in a yard and not leaving it, the relay stays as it is."""
        if place.runs:
            way = place.runs[-1].way
        elif place.is_leaving and (signal := place.exit_signal(self._plan)):
            way = signal.way
        else:
            return self._written(self._polarity)
        return ON if way == "west" else OFF

    def _written(self, pin: Pin) -> int | None:
        return self._boards[pin.board].written.get(pin.pin)

    def _write(self, pin: Pin, value: int | None) -> None:
        if value is not None and value != self._written(pin):
            self._boards[pin.board].write(pin.pin, value)


def regulator_of(train: RosterTrain, plan: Plan, boards: Mapping[str, Board], clock: Clock) -> Regulator:
    if train.throttle and train.polarity:
        return DirectCurrent(plan, train.throttle, train.polarity, boards, clock)
    station = boards[train.board]
    assert isinstance(station, CommandStation) and train.address
    return Decoder(station, train.address)
