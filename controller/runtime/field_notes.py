"""What the journal keeps of the layout itself, beside the interlocking's state."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from controller.interlocking.conditions import Values
from controller.track.plan import Plan
from controller.wiring.wiring import Wiring

_OVERRUN, _PIN, _TRAIN = "overrun ", "pin ", "train "  # no variable has a space in its name


@dataclass(frozen=True)
class FieldNotes:
    """The trains beyond a signal at stop, what the pins that hold mechanisms were told, and the named trains."""

    overruns: Mapping[str, int] = field(default_factory=dict)
    pins: Mapping[str, int] = field(default_factory=dict)
    trains: Mapping[str, str] = field(default_factory=dict)

    def as_values(self) -> dict[str, str]:
        tables = ((_OVERRUN, self.overruns), (_PIN, self.pins), (_TRAIN, self.trains))
        return {prefix + name: str(noted) for prefix, table in tables for name, noted in table.items()}

    @classmethod
    def split_off(cls, saved: Values) -> tuple["FieldNotes", dict[str, str]]:
        """Gives the notes in a saved state, and the rest of it."""

        def table(prefix: str) -> dict[str, int]:
            noted = {name: value for name, value in saved.items() if name.startswith(prefix) and value.isdecimal()}
            return {name.removeprefix(prefix): int(value) for name, value in noted.items()}

        rest = {name: value for name, value in saved.items() if not name.startswith((_OVERRUN, _PIN, _TRAIN))}
        trains = {name.removeprefix(_TRAIN): value for name, value in saved.items() if name.startswith(_TRAIN)}
        return cls(table(_OVERRUN), table(_PIN), trains), rest


class HeldPins:
    """The servos and relays that hold a mechanism where it lies, and that would move it if they were told otherwise."""

    def __init__(self, plan: Plan, wiring: Wiring) -> None:
        holding = (each for each in wiring.drives if each.kind in ("servo", "relay") and not each.is_frog)
        self._drives = [each for each in holding if each.element in plan.mechanisms]

    def told(self, values: Values, waiting: Collection[str], before: Mapping[str, int]) -> dict[str, int]:
        """What each pin holds now. That of a mechanism that is `waiting` for its move holds what it did `before`."""
        kept = {str(each.pin) for each in self._drives if each.element in waiting} & before.keys()
        return {str(each.pin): each.value(values) for each in self._drives} | {pin: before[pin] for pin in kept}

    def misplaced(self, values: Values, before: Mapping[str, int]) -> list[str]:
        """The mechanisms that starting from this state would move, because the station or its wiring was edited."""
        moving = (each for each in self._drives if before.get(str(each.pin), each.value(values)) != each.value(values))
        return list(dict.fromkeys(drive.element for drive in moving))
