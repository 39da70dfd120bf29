"""JMRI's topics: it sees our sensors, points, signals and power, and may ask for a point or for the power."""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple
from urllib.parse import unquote

from controller.files.problems import InputError, unknown
from controller.mqtt.broker import MOST_LETTERS, Broker, Handler, level
from controller.mqtt.topics import Topics
from controller.runtime.controller import Controller
from controller.signalling.halt import RUNNING
from controller.signalling.movable import reading
from controller.track.plan import MAIN_FEED

_TURNOUT = {"normal": "CLOSED", "reverse": "THROWN"}
# A mast in JMRI raises an error on an aspect that it lacks. Its `basic` system has none for running on sight.
ASPECTS = {
    "stop": "Stop",
    "caution": "Approach",
    "sight": "Approach",
    "proceed": "Clear",
    "branch": "Diverging Clear",
}
_MAST = "{}; Lit; Unheld"
# A topic that we give up is not emptied, for a mast would take that for an unknown aspect.
_UNATTENDED = {"power": "OFF", "sensor": "ACTIVE", "turnout": "UNKNOWN", "signalmast": _MAST.format("Stop")}


class _Shown(NamedTuple):
    """One element as JMRI sees it."""

    kind: str
    subtopic: str  # under the root of its kind
    payload: str


class Jmri:
    """The station in JMRI's words, under plain names or under names that begin with the station's.

    The station goes in the name and not in the channel, because JMRI takes all its masts from one connection.
    """

    def __init__(self, broker: Broker, controller: Controller, topics: Topics, channel: str) -> None:
        if set(channel) & set("+#") or not channel.isprintable() or len(channel) > MOST_LETTERS:
            raise InputError(f"a JMRI channel holds at most {MOST_LETTERS} printable characters, and no + or #")
        self._broker, self._controller, self._topics, self.channel = broker, controller, topics, channel
        self._station = controller.station
        # Unescaped, a station of this name would take another's `power/state` for a request.
        self.station_level = "%73tate" if broker.name == "state" else level(broker.name)
        self.takes_requests = False
        self._by_station: bool | None = None  # nothing is published until this is decided
        self._kinds: dict[str, str] = {}  # of each topic that we publish
        for by_station in (False, True):
            broker.listen(f"{self._root('turnout', by_station)}/+", partial(self._request, by_station, self._throw))
            broker.listen(self._root("power", by_station), partial(self._request, by_station, self._switch))
        controller.observers.append(self._publish)

    def show(self, by_station: bool) -> None:
        """Publishes everything anew, under these names from now on."""
        if by_station != self._by_station:
            for topic, kind in self._kinds.items():
                self._broker.give_up(topic, _UNATTENDED[kind])
            self._by_station, self._kinds = by_station, {}
        self._publish(self._station.model.elements, again=True)

    def _root(self, kind: str, by_station: bool) -> str:
        return f"{self.channel}track/{kind}" + (f"/{self.station_level}" if by_station else "")

    def _publish(self, changed: Collection[str], again: bool = False) -> None:
        if self._by_station is None:
            return
        for name in changed:
            if shown := self._shown(self._station.model.variables[name].owner or name):
                topic = f"{self._root(shown.kind, self._by_station)}/{shown.subtopic}"
                self._kinds[topic] = shown.kind
                self._broker.retain(topic, shown.payload, again)

    def _shown(self, name: str) -> _Shown | None:
        """Translates an element, if JMRI has a word for it.

        What JMRI may ask for is answered on `state`, or it would take the echo of its request for our answer.
        """
        values = self._controller.values
        kind, _, short = name.partition(".")
        if name == MAIN_FEED:
            return _Shown("power", "state", values[name].upper())
        if name in self._station.plan.sections:
            return _Shown("sensor", level(short), "ACTIVE" if values[name] == "occupied" else "INACTIVE")
        if kind == "point":
            return _Shown("turnout", f"{level(short)}/state", _TURNOUT.get(values[reading(name)], "UNKNOWN"))
        if kind == "signal":
            return _Shown("signalmast", level(short), _MAST.format(ASPECTS[values[name]]))
        return None

    def _request(self, by_station: bool, handler: Handler, topic: str, payload: str) -> None:
        if self.takes_requests and by_station == self._by_station:
            handler(topic, payload)

    def _switch(self, _topic: str, payload: str) -> None:
        """Takes JMRI's power button as our emergency stop."""
        is_running = RUNNING.holds(self._controller.values)
        if payload == "OFF" and is_running:
            self._topics.obey("halt")
        elif payload == "ON" and not is_running:
            self._topics.obey("resume")

    def _throw(self, topic: str, payload: str) -> None:
        """Throws a point for JMRI, by the lever or knob that works it."""
        point = f"point.{unquote(topic.rpartition('/')[2])}"
        wanted = next((value for value, word in _TURNOUT.items() if word == payload), None)
        command = self._command_that_sets(point, wanted) if wanted else None
        if command and self._controller.values[point] != wanted:
            self._topics.obey(command)
        elif point == "point.state":  # the answer of another station's point that is named as we are
            return
        elif point not in self._station.plan.movables and self._topics.takes_commands:
            self._topics.reply(payload, "unusable", unknown("point", point, self._station.plan.movables))

    def _command_that_sets(self, point: str, position: str) -> str | None:
        for command, rules in self._station.model.rules.items():
            if command.startswith("set ") and rules[0].effect.get(point) == position:
                return command
        return None
