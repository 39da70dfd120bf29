"""Real levers, keys and plungers. One that is moved against its lock must go back before it counts."""

from collections.abc import Callable, Collection, Mapping
from functools import partial

from controller.interlocking.conditions import Values
from controller.interlocking.model import Model, Text
from controller.runtime.filter import Filter
from controller.runtime.readers import CONTACT_SECONDS
from controller.wiring.wiring import Button, Pin, Switch, Wiring
from firmware_bridge.board import Clock

_PUT_BACK = Text("Put the real one back: {}.", "Zet de echte terug: {}.")
_PRESS_SECONDS = 0.02


class Controls:
    """The wired levers, keys and buttons, whose moves become commands."""

    def __init__(
        self,
        wiring: Wiring,
        model: Model,
        clock: Clock,
        values: Callable[[], Values],
        command: Callable[[str], object],
    ) -> None:
        self._model, self._values, self._command = model, values, command
        self._switches = {sense.element: sense for sense in wiring.senses if isinstance(sense, Switch)}
        self._filters: dict[Pin, Filter] = {}
        self._out_of_step: set[str] = set()
        for sense in wiring.senses:
            if isinstance(sense, Switch):
                for pin in sense.contacts.values():
                    self._filters[pin] = Filter(clock, _PRESS_SECONDS, CONTACT_SECONDS, partial(self._moved, sense))
            elif isinstance(sense, Button):
                self._filters[sense.pin] = Filter(clock, _PRESS_SECONDS, CONTACT_SECONDS, partial(self._pressed, sense))

    def faults(self) -> list[Text]:
        variables, values = self._model.variables, self._values()
        return [_PUT_BACK.format(variables[name].being(values[name])) for name in sorted(self._out_of_step)]

    def connected(self, board: str, levels: Mapping[str, bool]) -> None:
        """Takes the handles as they stand when their board connects, without giving any command."""
        for pin, each in self._filters.items():
            if pin.board == board:
                each.reset(levels[pin.pin])
        self.follow(self._switches)

    def changed(self, pin: Pin, active: bool) -> None:
        if pin in self._filters:
            self._filters[pin].feed(active)

    def follow(self, changed: Collection[str]) -> None:
        """Notes which real handles no longer stand as the interlocking has them."""
        for name in (name for name in changed if name in self._switches):
            position = self._position(self._switches[name])
            if position == self._values()[name]:
                self._out_of_step.discard(name)
            elif position:
                self._out_of_step.add(name)

    def _position(self, switch: Switch) -> str | None:
        made = [value for value, pin in switch.contacts.items() if self._filters[pin].value]
        if not made:
            return switch.otherwise
        return made[0] if len(made) == 1 else None

    def _moved(self, switch: Switch) -> None:
        position = self._position(switch)
        if position and switch.element not in self._out_of_step:
            self._command(f"set {switch.element} {position}")
        self.follow([switch.element])

    def _pressed(self, button: Button) -> None:
        if self._filters[button.pin].value:
            self._command(button.command)
