"""JMRI's topics: it sees our sensors, points and signals, and may ask for a point."""

from collections.abc import Collection
from urllib.parse import unquote

from controller.apparatus.movable import reading
from controller.files.problems import InputError, unknown
from controller.mqtt.broker import Broker, level
from controller.mqtt.topics import Topics
from controller.plan import MAIN_FEED
from controller.runtime.controller import Controller

_TURNOUT = {"normal": "CLOSED", "reverse": "THROWN"}
_ASPECTS = {
    "stop": "Stop",
    "caution": "Approach",
    "proceed": "Clear",
    "branch": "Diverging Clear",
    "sight": "Restricting",
}


class Jmri:
    def __init__(self, broker: Broker, controller: Controller, topics: Topics, channel: str) -> None:
        if set(channel) & set("+#"):
            raise InputError("a JMRI channel holds no + or #")
        self._broker, self._controller, self._topics, self._root = broker, controller, topics, f"{channel}track"
        self._station = controller.station
        broker.listen(f"{self._root}/turnout/+", self._throw)
        controller.observers.append(self._publish)
        self._publish(self._station.model.elements)

    def _publish(self, changed: Collection[str]) -> None:
        for name in changed:
            if shown := self._shown(self._station.model.variables[name].owner or name):
                self._broker.retain(f"{self._root}/{shown[0]}", shown[1])

    def _shown(self, name: str) -> tuple[str, str] | None:
        values = self._controller.values
        kind, _, short = name.partition(".")
        if name == MAIN_FEED:
            return "power/state", values[name].upper()
        if name in self._station.plan.sections:
            return f"sensor/{level(short)}", "ACTIVE" if values[name] == "occupied" else "INACTIVE"
        if kind == "point":  # on a topic of its own, or JMRI would take the echo of its command for our answer
            return f"turnout/{level(short)}/state", _TURNOUT.get(values[reading(name)], "UNKNOWN")
        if kind == "signal":
            return f"signalmast/{level(short)}", f"{_ASPECTS[values[name]]}; Lit; Unheld"
        return None

    def _throw(self, topic: str, payload: str) -> None:
        """It gets its point through the lever or knob that works it."""
        point = f"point.{unquote(topic.rpartition('/')[2])}"
        wanted = next((value for value, word in _TURNOUT.items() if word == payload), None)
        rules = self._station.model.rules
        ways = [c for c in rules if c.startswith("set ") and wanted and rules[c][0].effect.get(point) == wanted]
        if ways and self._controller.values[point] != wanted:
            self._topics.obey(ways[0])
        elif point not in self._station.plan.movables and self._topics.takes_commands:
            self._topics.reply(payload, "unusable", unknown("point", point, self._station.plan.movables))
