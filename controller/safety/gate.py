"""The output gate: checks every new state against the safety properties before an output sees it."""

from collections.abc import Collection
from dataclasses import dataclass

from controller.interlocking.conditions import Values, Watchers
from controller.interlocking.model import Text
from controller.interlocking.refusal import Obstacle, Refusal
from controller.safety.properties import Claim, Properties
from controller.station.station import Station

_HELD = Text("The output gate holds {}. {}", "De uitgangsbewaking houdt {} tegen. {}")


@dataclass(frozen=True)
class Breach:
    """A safety property that a state would break, and the output that must not follow."""

    subject: str
    refusal: Refusal
    fault: Text


class Gate:
    """The last check between the interlocking and the outputs."""

    def __init__(self, station: Station) -> None:
        self._model = station.model
        self._properties = Properties(station)
        self._watchers = Watchers(
            [claim.active, *(need.as_condition for need in claim.needs)] for claim in self._properties.standing
        )

    def breach(self, values: Values, changed: Collection[str]) -> Breach | None:
        """A signal or order that this state allows and the track does not."""
        for index in sorted(self._watchers.of(changed)):
            if found := self._test(self._properties.standing[index], values):
                return found
        return None

    def bad_move(self, before: Values, changed: Collection[str], after: Values | None = None) -> Breach | None:
        """A point, derailer or bridge among `changed` that was not safe to move."""
        moving, apart = self._properties.moving, self._properties.apart
        for name in changed:
            if name in moving and (found := self._test(moving[name], before)):
                return found
            if after and name in apart and (found := self._test(apart[name], after)):
                return found
        return None

    def _test(self, claim: Claim, values: Values) -> Breach | None:
        if not claim.active.holds(values):
            return None
        failed = next((need for need in claim.needs if not need.met(values)), None)
        if failed is None:
            return None
        variables = self._model.variables
        culprit = variables[next(failed.condition.failing(values)).variable]
        reason = failed.reason or culprit.being(values[culprit.name])
        obstacle = Obstacle(culprit.owner or culprit.name, reason, failed.source)
        fault = _HELD.format(variables[claim.subject].label, obstacle.sentence)
        return Breach(claim.subject, Refusal((obstacle,)), fault)
