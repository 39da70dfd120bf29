"""The locks between a station's handles, keys and windows, read back from its model."""

from collections.abc import Iterator
from dataclasses import dataclass

from controller.interlocking.conditions import ALWAYS, AnyOf, conjuncts
from controller.interlocking.model import Need, Role
from controller.signalling.halt import HALT
from controller.signalling.order import ORDER
from controller.station.station import Station


@dataclass(frozen=True)
class Lock:
    """One command needs one other element to stand in a certain way."""

    command: str
    subject: str  # what the command moves
    other: str  # what it needs
    values: tuple[str, ...]  # how the other must be
    need: Need

    @property
    def needed(self) -> str:
        return f"{self.other} {'/'.join(self.values)}"

    @property
    def is_conditional(self) -> bool:
        """This lock is one of several that will do, or applies only while something else is so."""
        elsewhere = any(leaf.variable != self.subject for leaf in self.need.when.leaves())
        return isinstance(self.need.condition, AnyOf) or (self.need.when != ALWAYS and elsewhere)


def locks(station: Station) -> Iterator[Lock]:
    """Lists every lock. What the track shows, and the emergency stop, are no locks in this sense."""
    model = station.model
    for command, rules in model.rules.items():
        if not command.startswith(("set ", "press ")):
            continue
        subject = command.split()[1]
        for need in dict.fromkeys(need for rule in rules for need in rule.needs):
            for leaf in need.condition.leaves():
                other = model.elements.get(leaf.variable)
                if leaf.variable in station.plan.movables and leaf not in conjuncts(need.condition):
                    continue  # it only tells one route from another
                if other and other.role is Role.STATE and other.name not in (subject, HALT, ORDER):
                    values = tuple(value for value in other.values if leaf.holds({other.name: value}))
                    yield Lock(command, subject, other.name, values, need)
