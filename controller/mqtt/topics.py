"""Our own topics: the state, commands and their replies."""

import json
from collections.abc import Collection

from controller.files.problems import InputError
from controller.mqtt.broker import MOST_BYTES, Broker, level
from controller.operation.desk import CommandDesk


class Topics:
    """The state of every element as a topic, and the way in for commands."""

    def __init__(self, broker: Broker, desk: CommandDesk, takes_commands: bool) -> None:
        self._broker, self._desk, self.takes_commands = broker, desk, takes_commands
        self._elements = desk.controller.station.model.elements
        broker.listen(f"{broker.root}/command", lambda _, text: self.obey(text))
        desk.controller.observers.append(self._publish)
        self._publish(self._elements)

    def obey(self, text: str) -> None:
        try:
            if not self.takes_commands:
                raise InputError("commands over MQTT are off; start seinhuis with --mqtt-commands")
            if len(text) > MOST_BYTES:
                raise InputError(f"a command holds at most {MOST_BYTES} bytes")
            refusal = self._desk.run(text, "mqtt")
        except InputError as error:
            self.reply(text, "unusable", str(error))
        else:
            if refusal:
                self.reply(text, "refused", refusal.message, refusal.blockers)
            else:
                self.reply(text, "done", "done")

    def reply(self, command: str, result: str, message: str, blockers: Collection[str] = ()) -> None:
        reply = {"command": command[:200], "result": result, "message": message, "blockers": list(blockers)}
        self._broker.say(f"{self._broker.root}/reply", json.dumps(reply))

    def _publish(self, changed: Collection[str]) -> None:
        for name in (name for name in changed if name in self._elements):
            self._broker.retain(f"{self._broker.root}/state/{level(name)}", self._desk.controller.values[name])
