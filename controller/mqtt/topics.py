"""Our own topics, and JMRI's."""

import json
from collections.abc import Collection
from urllib.parse import unquote

from controller.apparatus.movable import reading
from controller.files.problems import InputError, unknown
from controller.mqtt.broker import MOST_BYTES, Broker, level
from controller.operation.desk import Desk
from controller.plan import MAIN_FEED

_TURNOUT = {"normal": "CLOSED", "reverse": "THROWN"}
_ASPECTS = {
    "stop": "Stop",
    "caution": "Approach",
    "proceed": "Clear",
    "branch": "Diverging Clear",
    "sight": "Restricting",
}


class Topics:
    def __init__(self, broker: Broker, desk: Desk, commands: bool, jmri: str | None) -> None:
        """`jmri` is JMRI's channel, which is empty by default."""
        self._broker, self._desk, self._commands, self._jmri = broker, desk, commands, jmri
        self._station = desk.controller.station
        broker.listen(f"{broker.root}/command", lambda _, text: self._obey(text))
        if jmri is not None:
            if set(jmri) & set("+#"):
                raise InputError("a JMRI channel holds no + or #")
            broker.listen(f"{jmri}track/turnout/+", self._throw)
        desk.controller.observers.append(self._publish)
        self._publish(self._station.model.variables)

    def _publish(self, changed: Collection[str]) -> None:
        values, model = self._desk.controller.values, self._station.model
        for name in changed:
            if name in model.elements:
                self._broker.retain(f"{self._broker.root}/state/{level(name)}", values[name])
            if self._jmri is not None and (shown := self._for_jmri(model.variables[name].owner or name)):
                self._broker.retain(f"{self._jmri}track/{shown[0]}", shown[1])

    def _for_jmri(self, name: str) -> tuple[str, str] | None:
        values = self._desk.controller.values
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
        """JMRI asks for a point, and gets it through the lever or knob that works it."""
        point = f"point.{unquote(topic.rpartition('/')[2])}"
        wanted = next((value for value, word in _TURNOUT.items() if word == payload), None)
        rules = self._station.model.rules
        ways = [c for c in rules if c.startswith("set ") and wanted and rules[c][0].effect.get(point) == wanted]
        if ways and self._desk.controller.values[point] != wanted:
            self._obey(ways[0])
        elif point not in self._station.plan.movables and self._commands:
            self._reply(payload, "unusable", unknown("point", point, self._station.plan.movables))

    def _obey(self, text: str) -> None:
        try:
            if not self._commands:
                raise InputError("commands over MQTT are off; start seinhuis with --mqtt-commands")
            if len(text) > MOST_BYTES:
                raise InputError(f"a command holds at most {MOST_BYTES} bytes")
            refusal = self._desk.run(text, "mqtt")
        except InputError as error:
            self._reply(text, "unusable", str(error))
        else:
            self._reply(text, *(("refused", refusal.message, refusal.blockers) if refusal else ("done", "done")))

    def _reply(self, command: str, result: str, message: str, blockers: Collection[str] = ()) -> None:
        reply = {"command": command[:200], "result": result, "message": message, "blockers": list(blockers)}
        self._broker.say(f"{self._broker.root}/reply", json.dumps(reply))
