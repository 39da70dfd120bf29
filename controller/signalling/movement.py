"""Follows each train that has passed a signal, and holds the track ahead of it.

A held section is `ahead` of its train, then `entered`, then `leaving` once the next is entered too. Only
then does a clear detector release it, so a detector that drops out releases nothing. The one exception is a
train that is seen to set back into the section that it came from.
"""

from collections.abc import Collection, Iterable, Iterator
from itertools import combinations

from controller.interlocking.conditions import (
    ALWAYS,
    NEVER,
    Condition,
    any_of,
    is_,
    matching,
)
from controller.interlocking.model import ASSUMED, Need, Role, Text
from controller.signalling.builder import Builder
from controller.signalling.halt import BOARDS_ANSWER
from controller.signalling.words import worded
from controller.track.elements import WAYS, Course, Route, Run, Signal, Way, opposite
from controller.track.geometry import Node

_RESERVED = Text("a route is set over {}", "er is een rijweg ingesteld over {}")
_HELD = Text("a train is on its way over {}", "er is een trein onderweg over {}")


def way_of(section: str) -> str:
    return f"{section}:way"


def stage_of(section: str) -> str:
    return f"{section}:stage"


def _lane_of(section: str) -> str:
    return f"{section}:lane"


def _has_lanes(runs: list[Run]) -> bool:
    """Two runs of the section can be set at once, as on a diamond or a slip with one motor."""
    pairs = combinations(runs, 2)
    return any(all(other.lies.get(name, lie) == lie for name, lie in one.lies.items()) for one, other in pairs)


class Movements:
    """The track that is held for trains, section by section, and the rules by which it is released behind them.

    A section without a detector never reads occupied, and is held while a detected one next to it is.
    """

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._plan = builder.plan
        self._behind: dict[tuple[str, Way], list[Course]] = {}
        self._lanes: dict[str, dict[Node, str]] = {}  # where the points do not tell it, the exit that a train makes for
        for section in builder.plan.sections:
            label = Text("section {}", "sectie {}").format(builder.spoken(section))
            builder.element(section, label, worded("clear", "occupied"), Role.INPUT)
        for section in self.watched(builder.plan.sections):
            builder.inner(section, "way", "none", *WAYS)
            builder.inner(section, "stage", "ahead", "entered", "leaving")
            if _has_lanes(builder.plan.runs(section, "east")):
                exits = dict.fromkeys(run.exit for way in WAYS for run in builder.plan.runs(section, way))
                self._lanes[section] = {node: str(number) for number, node in enumerate(exits)}
                builder.inner(section, "lane", "none", *self._lanes[section].values())

    def watched(self, sections: Iterable[str | None]) -> list[str]:
        """Those of these sections that have a detector."""
        return [
            section
            for section in sections
            if section is not None and section not in self._builder.installation.undetected
        ]

    def occupied(self, section: str) -> Condition:
        return any_of(is_(s, "occupied") for s in self.watched([section]))

    def held(self, section: str, *ways: Way) -> Condition:
        """The section is held for a train that runs one of these ways, or either way if none is given."""
        ways = ways or WAYS
        if self.watched([section]):
            return is_(way_of(section), *ways)
        return any_of(
            is_(way_of(route.sections[-1]), *(ways if route.runs[-1].way == way else map(opposite, ways)))
            for way in WAYS
            for run in self._plan.runs(section, way)
            for route in self._next_watched(run)
        )

    def reached(self, section: str, way: Way) -> Condition:
        """The section is held for a train, and that train has come into it."""
        return any_of(self.held(s, way) & ~is_(stage_of(s), "ahead") for s in self.watched([section]))

    def takes(self, run: Run) -> Condition:
        """A train in the section may be on this run."""
        lanes = self._lanes.get(run.section)
        return matching(run.lies) & (is_(_lane_of(run.section), lanes[run.exit], "none") if lanes else ALWAYS)

    def held_for(self, run: Run) -> Condition:
        """The section is held for a train that makes for the exit of this run."""
        lanes = self._lanes.get(run.section)
        return self.held(*run.course) & (is_(_lane_of(run.section), lanes[run.exit]) if lanes else ALWAYS)

    def waits_at(self, signal: Signal) -> Condition:
        """A train in the section before this signal can be the one that passes it."""
        if not signal.approach or not self.watched([signal.approach.section]):
            return ALWAYS
        every = self._plan.runs(*signal.approach)
        runs = [run for run in every if run.exit == signal.node]
        has_turned = self.held(*signal.approach.back)
        is_led_there = any_of(self.takes(run) | has_turned & matching(run.lies) for run in runs)
        return self.occupied(signal.approach.section) & (ALWAYS if runs == every else is_led_there)

    def need_clear(self, sections: Iterable[str], source: str = ASSUMED) -> list[Need]:
        return [Need(~self.occupied(section), source) for section in sections]

    def need_unheld(self, section: str, *ways: Way, unless: Condition = NEVER) -> Need:
        reason = _HELD.format(self._builder.label(section))
        return Need(~self.held(section, *ways), reason=reason, when=~unless)

    def reserved(self, section: str, *ways: Way, but_for: Collection[str] = ()) -> Condition:
        """A route is set over the section, and its train has yet to come. The signals in `but_for` do not count."""
        reservations = self._builder.reservations.get(section, ())
        return any_of(each.when for each in reservations if each.way in (ways or WAYS) and each.signal not in but_for)

    def need_unreserved(self, section: str, *ways: Way, but_for: Collection[str] = ()) -> Need:
        reason = _RESERVED.format(self._builder.label(section))
        return Need(~self.reserved(section, *ways, but_for=but_for), reason=reason)

    def held_last(self, section: str, way: Way) -> Condition:
        """This section is the rearmost of those held for a train, so it is the next to be released."""
        here = Course(section, way)
        feeding = []
        for other in self.behind(section, way):
            # The section behind may be held for a train that goes elsewhere, and only its points tell. A siding's point
            # tells nothing, since it is thrown while its train holds the line.
            every = self._plan.runs(*other)
            runs = [run for run in every if any(route.runs[-1].course == here for route in self._next_watched(run))]
            has_siding = any(name in self._builder.halts_train for run in every for name in run.lies)
            leads_here = ALWAYS if runs == every or has_siding else any_of(map(self.takes, runs))
            feeding.append(self.held(*other) & leads_here)
        return self.held(section, way) & ~any_of(feeding)

    def standing(self, section: str) -> Condition:
        """The train for which this section is held is wholly in it."""
        return any_of(self.held_last(section, way) & self.reached(section, way) for way in WAYS)

    def hold(self, route: Route) -> dict[str, str]:
        """The effect of a train entering the route."""
        watched = [run for run in route.runs if self.watched([run.section])]
        effect = {name: value for run in watched for name, value in self.hold_ahead(run).items()}
        return effect | {stage_of(run.section): "entered" for run in watched[:1]}

    def hold_ahead(self, run: Run) -> dict[str, str]:
        return self.hold_at(run.course, run.exit, "ahead")

    def hold_at(self, course: Course, exit_: Node, stage: str) -> dict[str, str]:
        """The effect of holding one section for a train that will leave it there."""
        section, lanes = course.section, self._lanes.get(course.section)
        lane = {_lane_of(section): lanes[exit_]} if lanes else {}
        return {way_of(section): course.way, stage_of(section): stage, **lane}

    def variables(self) -> list[str]:
        """The names of all the variables in which held track is kept."""
        kept = (name(section) for section in self.watched(self._plan.sections) for name in (way_of, stage_of))
        return [*kept, *(_lane_of(section) for section in self._lanes)]

    def release(self, section: str) -> dict[str, str]:
        lane = {_lane_of(section): "none"} if section in self._lanes else {}
        return {way_of(section): "none", stage_of(section): "ahead", **lane}

    def behind(self, section: str, way: Way) -> list[Course]:
        """The detected sections from which a train comes here without passing a main signal."""
        if (section, way) not in self._behind:
            routes = (route for run in self._plan.runs(section, opposite(way)) for route in self._next_watched(run))
            unsignalled = (route for route in routes if not any(map(self._is_signalled_back, route.runs[1:])))
            self._behind[section, way] = list(dict.fromkeys(route.runs[-1].course.back for route in unsignalled))
        return self._behind[section, way]

    def ahead(self, section: str, way: Way) -> list[Course]:
        """The detected sections to which a train goes on from here without passing a main signal."""
        onward = (route.runs[-1].course for run in self._plan.runs(section, way) for route in self._next_watched(run))
        return [other for other in dict.fromkeys(onward) if Course(section, way) in self.behind(*other)]

    def follow(self) -> None:
        """Adds the reactions that take each held section through its stages, and release it."""
        builder = self._builder
        for section in self.watched(self._plan.sections):
            stage = stage_of(section)
            for way in WAYS:
                # While a board is silent every section reads occupied, which tells nothing about trains.
                held = is_(way_of(section), way) & BOARDS_ANSWER
                behind = self.behind(section, way)
                adjacent = all(self._adjoin(section, other.section) for other in behind)
                in_turn = any_of(self.reached(*other) for other in behind) if adjacent else held
                builder.settle(held & is_(stage, "ahead") & self.occupied(section) & in_turn, {stage: "entered"})
                builder.settle(held & is_(stage, "entered") & self._moved_on(section, way), {stage: "leaving"})
                left = is_(stage, "leaving") & ~self.occupied(section)
                builder.settle(self.held_last(section, way) & left & BOARDS_ANSWER, self.release(section))
                self._follow_back(section, way, behind if adjacent else [])

    def _follow_back(self, section: str, way: Way, behind: list[Course]) -> None:
        """A train that turns back inside its route gives up the section, and then all that it had not reached."""
        builder, stage = self._builder, stage_of(section)
        empty = ~self.occupied(section) & BOARDS_ANSWER
        came_from = {
            (before.course.back, tuple(run.lies.items()))
            for run in self._plan.runs(section, opposite(way))
            for before in self._plan.runs_after(run)
        }
        set_back = any_of(
            matching(dict(lies)) & self.occupied(other.section) & ~self.held(*other)
            for other, lies in sorted(came_from)
        )
        builder.settle(self.held_last(section, way) & ~is_(stage, "ahead") & empty & set_back, self.release(section))
        if behind:
            builder.settle(self.held_last(section, way) & is_(stage, "ahead") & empty, self.release(section))
        for other, its_way in behind:  # only its head had come in, and that has been drawn back
            tail = self.held(other, its_way) & is_(stage_of(other), "leaving") & self.occupied(other)
            head = self.held(section, way) & is_(stage, "entered") & empty
            builder.settle(head & tail, {stage: "ahead", stage_of(other): "entered"})

    def _moved_on(self, section: str, way: Way) -> Condition:
        """The head of the train has gone on from this section, or cannot be seen to."""
        signs = []
        for run in self._plan.runs(section, way):
            if run.exit in self._plan.neighbours:
                signs.append(self.takes(run))
            elif not self._plan.main_signals_after(run):  # there the signal sees the train pass
                for after in dict.fromkeys(onward.course for onward in self._plan.runs_after(run)):
                    # On sight, a train may run up to one that holds the next section the other way.
                    seen = self.reached(*after) | self.reached(*after.back) & self.occupied(after.section)
                    seen = seen if self.watched([after.section]) else ALWAYS
                    signs.append(self.takes(run) & seen)
        return any_of(signs)

    def _next_watched(self, run: Run) -> Iterator[Route]:
        """Each way from this run to the first section beyond it that has a detector."""
        unfinished = self._plan.extensions(Route((run,)))
        while unfinished:
            route = unfinished.pop()
            if self.watched(route.sections[-1:]):
                yield route
            else:
                unfinished += self._plan.extensions(route)

    def _is_signalled_back(self, run: Run) -> bool:
        """A train that takes this run the other way comes to a main signal."""
        return any(signal.main for signal in self._plan.masts.get((run.entry, run.section), ()))

    def _adjoin(self, section: str, other: str) -> bool:
        return any(end.beyond == other for end in self._plan.ends(section))
