"""Automatic level crossings, and the signals that wait until the road has had its warning.

An aki has flashing lights. An ahob also has half barriers. Neither is interlocked: they are timed.

A model is far shorter than the line that it stands for, so its trains would beat the barriers. The signal before an
ahob therefore holds an announced train until the road is shut. Where no signal can, a stop section at the road does.
"""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field

from controller.files.schema import Duration, Name, OneOrMore, Spec
from controller.interlocking.conditions import ALWAYS, NEVER, Condition, all_of, any_of, is_
from controller.interlocking.model import Need, Text
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, SectionName, SignalName
from controller.signalling.halt import RUNNING
from controller.signalling.movement import Movements
from controller.signalling.order import Orders
from controller.signalling.site import Apparatus, Site, Survey
from controller.signalling.working import SignalWorking
from controller.track.drawing import Position
from controller.track.elements import Road
from controller.track.plan import feed_of

_LIGHTS_SECONDS, _LOWERING_SECONDS = 5, 12


class DelaySpec(Cited):
    """How long signals wait for an automatic crossing to close the road."""

    time: Duration
    signals: OneOrMore[SignalName] = Field(description="These wait so long if a train stands in front of them.")
    always: OneOrMore[SignalName] = Field(default_factory=list, description="These wait even if none does.")
    not_on_sight: OneOrMore[SignalName] = Field(default_factory=list)


class CrossingSpec(Cited):
    """An automatic level crossing."""

    kind: Literal["aki", "ahob"]
    at: Position = Field(description="Where the road is drawn.")
    section: OneOrMore[SectionName] = Field(description="One for each track that it crosses.")
    early: OneOrMore[SignalName] = Field(
        default_factory=list, description="Signals one route further back, whose trains are announced too."
    )
    early_when: dict[Name, Name] = Field(default_factory=dict, description="And only while these lie so.")
    delay: DelaySpec | None = None


class Crossing:
    """One road, over one or more tracks."""

    def __init__(self, builder: Builder, name: str, spec: CrossingSpec) -> None:
        self._builder, self._spec = builder, spec
        self.name = f"crossing.{name}"
        self.sections = [f"track.{section}" for section in spec.section]
        self.closing_seconds: float = _LIGHTS_SECONDS + _LOWERING_SECONDS
        self._held_back: dict[str, Condition] = {}  # by signal: while its train is not to be announced yet
        self._exempt: dict[str, Condition] = {}  # by signal: while its delay is reckoned elsewhere
        self._demands: list[Condition] = []
        self._label = Text("crossing {}", "overweg {}").format(name)
        self._active = f"{self.name}:active"
        self._marks: dict[float, str] = {}  # by seconds: the variable that says that it has warned for so long

    def warned_for(self, seconds: float) -> Condition:
        """The crossing has been warning for so long, whichever train it began for."""
        return is_(self._marks.setdefault(seconds, f"{self.name}:warned-{seconds:g}"), "yes")

    def wait_for_departure(self, signal: str, stands: Condition, is_due: Condition) -> None:
        self._held_back[signal], self._exempt[signal] = stands, is_due
        self._demands.append(is_due)

    def build(self, workings: Mapping[str, SignalWorking], movements: Movements, orders: Orders) -> None:
        builder, spec = self._builder, self._spec
        for section in self.sections:
            self._demands += [movements.occupied(section), movements.held(section), orders.over(section)]
        over = [each for each in workings.values() if not set(self.sections).isdisjoint(each.sections)]
        routed = {each: self._is_routed(each) for each in over}
        down = self.warned_for(self.closing_seconds) if spec.kind == "ahob" else NEVER
        for working, is_routed in routed.items():
            announced = is_routed & self._is_announced(working, workings, movements)
            self._demands.append(announced)
            self._delay(working, announced, down)
        if spec.kind == "ahob":
            self._stop_section([each for each in over if not self._can_hold(each)], down, movements)
        closed = {"closed": down} if spec.kind == "ahob" else {}
        builder.indication(self.name, self._label, "idle", **closed, warning=is_(self._active, "yes"))
        if spec.kind == "ahob":
            label = Text("the barriers of {}", "de bomen van {}").format(self._label)
            builder.indication(f"{self.name}.barriers", label, "open", closed=self.warned_for(_LIGHTS_SECONDS))
        builder.mark_incidental(builder.inner(self.name, "active", "no", "yes"), *self._marks.values())
        builder.settle(any_of(self._demands), {self._active: "yes"})
        builder.settle(~any_of(self._demands), dict.fromkeys([self._active, *self._marks.values()], "no"))
        for seconds, mark in self._marks.items():
            builder.inner(self.name, mark.partition(":")[2], "no", "yes")
            builder.after(seconds * builder.time_scale, is_(self._active, "yes"), {mark: "yes"})

    def _is_routed(self, working: SignalWorking) -> Condition:
        """The signal's route is set over the crossing, for a train that is not to wait first."""
        over_it = (chosen for route, chosen in working.chosen.items() if set(self.sections) & set(route.sections))
        is_set = any_of(over_it) & working.awaits_train if working.chosen else ALWAYS
        return is_set & ~self._held_back.get(working.signal.id, NEVER)

    def _is_announced(
        self, working: SignalWorking, workings: Mapping[str, SignalWorking], movements: Movements
    ) -> Condition:
        """A train stands before the signal, or is coming to it from an early one."""
        builder, spec = self._builder, self._spec
        approach = builder.plan.approach(working.signal)
        if approach is None:
            return NEVER
        if spec.delay and working.signal.name in spec.delay.always:
            return ALWAYS
        announced = movements.occupied(approach)
        if not movements.watched([approach]) and spec.kind == "ahob":  # a train may be there unseen
            if working.automatic:
                announced = movements.held(approach)
            elif working.chosen:
                announced = ALWAYS
        lying = all_of(builder.named(value, name, value) for name, value in spec.early_when.items())
        for early in filter(None, (workings.get(f"signal.{name}") for name in spec.early)):
            waiting = movements.occupied(builder.plan.approach(early.signal) or "")
            for route, chosen in early.chosen.items():
                if working.signal in builder.plan.main_signals_after(route.runs[-1]):
                    coming = chosen & early.awaits_train & waiting
                    announced |= lying & (coming | movements.held(*route.runs[-1].course))
        return announced

    def _can_hold(self, working: SignalWorking) -> bool:
        """The signal sees a train coming, and clears again by itself. An arm does not."""
        return working.wanted != NEVER and self._builder.plan.approach(working.signal) is not None

    def _delay(self, working: SignalWorking, announced: Condition, down: Condition) -> None:
        name, delay = working.signal.name, self._spec.delay
        if delay and name in delay.not_on_sight:
            announced &= ~working.on_sight
        if delay and name in (*delay.signals, *delay.always):
            applies = announced & ~self._exempt.get(working.signal.id, NEVER)
            working.need_to_clear(Need(self.warned_for(delay.time), delay.article, when=applies))
        if self._spec.kind == "ahob" and self._can_hold(working):
            working.pause_for(Need(down, when=announced))

    def _stop_section(self, unheld: list[SignalWorking], down: Condition, movements: Movements) -> None:
        """Adds a stop section right before the road, on the tracks where no signal can hold a train."""
        ways = {course for each in unheld for course in each.courses if course.section in self.sections}
        if ways:
            coming = any_of(movements.held(section, way) for section, way in sorted(ways))
            label = Text("the stop section of {}", "de stopsectie van {}").format(self._label)
            self._builder.indication(feed_of(self.name), label, "off", on=RUNNING & (down | ~coming))


class CrossingTables(Spec):
    """What a station file may say of automatic crossings."""

    crossings: dict[Name, CrossingSpec] = Field(default_factory=dict)


class AutomaticCrossings(Apparatus[CrossingTables]):
    """The akis and ahobs of a station. Their rules are made once a panel has said which trains stop before them."""

    tables = CrossingTables

    def survey(self, survey: Survey) -> None:
        for name, each in self.spec.crossings.items():
            sections = tuple(f"track.{section}" for section in each.section)
            survey.plan.add_road(f"crossing.{name}", Road(each.kind, each.at, sections))

    def declare(self, site: Site) -> None:
        self._crossings = {str(name): Crossing(site.builder, name, each) for name, each in self.spec.crossings.items()}
        for name, crossing in self._crossings.items():
            site.offer_road(name, crossing)

    def connect(self, site: Site) -> None:
        for crossing in self._crossings.values():
            crossing.build(site.workings, site.movements, site.orders)
