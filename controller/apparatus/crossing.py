"""Automatic level crossings, and the signals that wait until the road has had its warning.

An aki has flashing lights. An ahob also has half barriers. Neither is interlocked: they are timed.
"""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field

from controller.apparatus.builder import Builder
from controller.apparatus.fields import Cited, Position, SectionName, SignalName
from controller.apparatus.movement import Movements
from controller.apparatus.order import Orders
from controller.apparatus.relay_route import Entrance
from controller.apparatus.working import Working
from controller.files.schema import Duration, Name, OneOrMore
from controller.interlocking.conditions import ALWAYS, NEVER, Condition, all_of, any_of, is_
from controller.interlocking.model import Need, Text

LIGHTS_SECONDS, LOWERING_SECONDS = 5, 12


class DelaySpec(Cited):
    time: Duration
    signals: OneOrMore[SignalName] = Field(description="These wait so long if a train stands in front of them.")
    always: OneOrMore[SignalName] = Field(default_factory=list, description="These wait even if none does.")
    not_on_sight: OneOrMore[SignalName] = Field(default_factory=list)


class CrossingSpec(Cited):
    kind: Literal["aki", "ahob"]
    at: Position = Field(description="Where the road is drawn.")
    section: OneOrMore[SectionName] = Field(description="One for each track that it crosses.")
    early: OneOrMore[SignalName] = Field(
        default_factory=list, description="Signals one route further back, whose trains are announced too."
    )
    early_when: dict[Name, Name] = Field(default_factory=dict, description="And only while these lie so.")
    delay: DelaySpec | None = None


class Crossing:
    def __init__(self, b: Builder, name: str, spec: CrossingSpec) -> None:
        self._b, self._spec = b, spec
        self.name = f"crossing.{name}"
        self.sections = [f"track.{section}" for section in spec.section]
        self.held_back: dict[str, Condition] = {}  # by signal: while its train is not to be announced yet
        self.exempt: dict[str, Condition] = {}  # by signal: while its delay is reckoned elsewhere
        self.demands: list[Condition] = []
        self._label = Text("crossing {}", "overweg {}").format(name)
        self._active = f"{self.name}:active"
        self._marks: dict[float, str] = {}

    def warned_for(self, seconds: float) -> Condition:
        """Time that it has already warned counts, whatever train that was for."""
        return is_(self._marks.setdefault(seconds, f"{self.name}:warned-{seconds:g}"), "yes")

    def build(
        self, entrances: Mapping[str, Entrance], workings: Mapping[str, Working], movements: Movements, orders: Orders
    ) -> None:
        b, spec = self._b, self._spec
        for section in self.sections:
            self.demands += [movements.occupied(section), movements.held(section), orders.over(section)]
        calls: dict[Working, Condition] = {}
        for working in workings.values():
            if not set(self.sections).isdisjoint(working.sections):
                calls[working] = self._call(working, entrances, movements)
        for name in spec.early:
            self._announce_early(workings.get(f"signal.{name}"), entrances.get(name), calls, movements)
        down = self.warned_for(LIGHTS_SECONDS + LOWERING_SECONDS) if spec.kind == "ahob" else NEVER
        closed = {"closed": down} if spec.kind == "ahob" else {}
        b.indication(self.name, self._label, "idle", **closed, warning=is_(self._active, "yes"))
        if spec.kind == "ahob":
            label = Text("the barriers of {}", "de bomen van {}").format(self._label)
            b.indication(f"{self.name}.barriers", label, "open", closed=self.warned_for(LIGHTS_SECONDS))
        b.incidental |= {b.inner(self.name, "active", "no", "yes"), *self._marks.values()}
        b.settle(any_of(self.demands), {self._active: "yes"})
        b.settle(~any_of(self.demands), dict.fromkeys([self._active, *self._marks.values()], "no"))
        for seconds, mark in self._marks.items():
            b.inner(self.name, mark.partition(":")[2], "no", "yes")
            b.after(seconds * b.time_scale, is_(self._active, "yes"), {mark: "yes"})

    def _call(self, working: Working, entrances: Mapping[str, Entrance], movements: Movements) -> Condition:
        """Announces and delays for one signal. Gives the condition that its route is set over the crossing."""
        name, delay = working.signal.name, self._spec.delay
        entrance = entrances.get(name)
        is_set = entrance.over(self.sections) & entrance.awaits_train if entrance else ALWAYS
        is_set &= ~self.held_back.get(working.signal.id, NEVER)
        approach = self._b.plan.approach(working.signal)
        waiting = movements.occupied(approach) if approach else NEVER
        if delay and name in delay.always:
            waiting = ALWAYS
        self.demands.append(is_set & waiting)
        if delay and name in (*delay.signals, *delay.always):
            exempt = working.on_sight if name in delay.not_on_sight else NEVER
            exempt |= self.exempt.get(working.signal.id, NEVER)
            working.needs.append(Need(self.warned_for(delay.time), delay.article, when=is_set & waiting & ~exempt))
        return is_set

    def _announce_early(
        self,
        working: Working | None,
        entrance: Entrance | None,
        calls: Mapping[Working, Condition],
        movements: Movements,
    ) -> None:
        approach = self._b.plan.approach(working.signal) if working else None
        for index, (_, route) in enumerate(entrance.exits if entrance else ()):
            assert entrance and approach
            after = self._b.plan.main_signals_after(route.runs[-1])
            onward = any_of(is_set for each, is_set in calls.items() if each.signal in after)
            coming = entrance.has(index) & entrance.awaits_train & movements.occupied(approach)
            lying = all_of(self._b.named(value, name, value) for name, value in self._spec.early_when.items())
            self.demands.append(onward & lying & (coming | movements.held(route.sections[-1], route.way)))
