"""Notices a train that has passed a signal at stop, and watches the track that it is running into."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce

from controller.interlocking.conditions import Values
from controller.interlocking.model import Text
from controller.runtime.inputs import Inputs
from controller.signalling.halt import RUNNING
from controller.signalling.movable import reading
from controller.signalling.working import points_set
from controller.station.station import Station
from controller.track.elements import End, Route, Run, Signal
from controller.track.plan import preset_of

_PASSED = Text("A train has passed {} at stop.", "Een trein is door stoptonend {} gereden.")
_STOPPED = Text("Everything was stopped: beyond {}, {}.", "Alles is gestopt. Er rijdt een trein voorbij {}, en {}.")
_STOPPED_AGAIN = Text(
    "The train is still beyond {}, and {}. Push it back or lift it off. If you resume again, it runs on.",
    "De trein staat nog voorbij {}, en {}. Duw hem terug of til hem af. Als je weer hervat, rijdt hij door.",
)
_OR = Text("{} or {}", "{} of {}")
_NO_WAY = Text("the track is not set for it", "de rijweg ligt niet goed")
_ROAD_OPEN = Text("a road is open", "er staat een overweg open")
_TAKEN = Text("{} is given to another train", "{} is aan een andere trein gegeven")
_OCCUPIED = Text("there is a train in {}", "er staat een trein in {}")


@dataclass(eq=False)
class _Runaway:
    """A train beyond a signal at stop. No track is held for it."""

    signal: Signal
    path: list[Run]  # as far as the next signal, as the points lay; it has come into the first
    is_whole: bool  # the points gave it a path at all
    entered: int = 1  # how many of these it has come into
    stops: int = 0  # how often everything was halted for it where it is now

    @property
    def next_section(self) -> str | None:
        return self.path[self.entered].section if self.entered < len(self.path) else None

    @property
    def under_it(self) -> list[str]:
        """The sections that it may still be in."""
        return [each.section for each in (self.signal.approach, *self.path[: self.entered]) if each]


class Overruns:
    """Raises an alarm for each overrun, and halts if there is danger ahead of that train, then or later."""

    def __init__(
        self,
        station: Station,
        values: Callable[[], Values],
        inputs: Inputs,
        alarm: Callable[[Text, bool], None],
    ) -> None:
        """`alarm` takes the fault, and whether to halt."""
        self._station, self._plan, self._values, self._alarm = station, station.plan, values, alarm
        self._trains, self._sees_train = inputs.trains, inputs.sees_train
        self._ends = {section: self._plan.ends(section) for section in self._plan.sections}
        self._runaways: list[_Runaway] = []
        self.excused: set[str] = set()  # on the emulator, the sections where a person is known to have put something

    def train_arrives(self, section: str) -> None:
        """A detector has seen a train come into this section, and the interlocking has yet to hear of it."""
        if section in self.excused:
            self.excused.remove(section)
            return
        for runaway in self._runaways:
            if section == runaway.next_section:
                runaway.entered += 1
                runaway.stops = 0
                return
        runaways = [self._runaway(signal) for signal in self._passed_at_stop(section)]
        # At a neighbour no detector shows that a train was waiting, so somebody may just have put one on our track.
        awaited = [each for each in runaways if self._plan.approach(each.signal) in self._trains()]
        runaways = awaited or [each for each in runaways if self._danger(each, arriving=True)]
        if runaways:
            names = reduce(_OR.format, (self._station.parts.label(each.signal.id) for each in runaways))
            self._halt_if_in_danger(runaways, arriving=True)
            self._alarm(_PASSED.format(names), False)
            self._runaways += runaways

    def saved(self) -> dict[str, int]:
        """For the journal: each signal that a train has passed at stop, and into how many sections it has come."""
        return {each.signal.id: each.entered for each in self._runaways}

    def restore(self, saved: Mapping[str, int]) -> None:
        for signal in (each for each in self._plan.signals if each.id in saved):
            runaway = self._runaway(signal)
            runaway.entered = min(max(saved[signal.id], 1), len(runaway.path))
            if self._is_still_astray(runaway):
                self._runaways.append(runaway)
                self._alarm(_PASSED.format(self._station.parts.label(signal.id)), False)

    @property
    def is_watching(self) -> bool:
        return bool(self._runaways)

    def astray(self) -> set[str]:
        """The sections that trains have come into past a signal at stop, and are still in."""
        return {run.section for each in self._runaways for run in each.path[: each.entered]} & self._trains()

    def watch(self) -> None:
        """Looks again after a change. A train is watched until it has left its path, or has been given an order."""
        if self._runaways:
            self._runaways = list(filter(self._is_still_astray, self._runaways))
            self._halt_if_in_danger(self._runaways)

    def _passed_at_stop(self, section: str) -> list[Signal]:
        """The signals that a train can have passed to come here, unless it can also have come lawfully."""
        values, movements, trains = self._values(), self._station.movements, self._trains()
        facing: list[Signal] = []
        turned: list[Signal] = []  # those that a train would have had to reverse to pass
        for end in self._ends[section]:
            if end.beyond and movements.watched([end.beyond]) and end.beyond not in trains:
                continue
            mast = self._plan.mast_into(end)
            is_running_away = end.onward is not None and movements.held(*end.onward).holds(values)
            if self._may_come_in(section, end, mast, is_running_away):
                return []
            if mast and is_running_away:
                turned.append(mast[0])
            elif mast:
                facing.append(mast[0])
        return facing or turned

    def _may_come_in(self, section: str, end: End, mast: list[Signal], is_running_away: bool) -> bool:
        values, orders = self._values(), self._station.orders
        if end.beyond and (orders.over(section) & orders.over(end.beyond)).holds(values):
            return True
        if mast and values.get(preset_of(mast[0])) != "on":
            return any(self._station.parts.shows_off(signal.id).holds(values) for signal in mast)
        return end.beyond is not None and not is_running_away and self._is_set_across(end)

    def _is_set_across(self, end: End) -> bool:
        """The points on both sides of this joint lead a train from the section beyond into ours."""
        values, plan = self._values(), self._plan
        into_ours = plan.runs_in(end)
        out_of_theirs = map(plan.run_back, plan.runs_after(plan.runs_out(end)[0]))
        is_set_here = any(points_set(Route((run,))).holds(values) for run in into_ours)
        return is_set_here and any(self._station.movements.takes(run).holds(values) for run in out_of_theirs)

    def _runaway(self, signal: Signal) -> _Runaway:
        values, routes = self._values(), self._plan.routes(self._plan.runs_beyond(signal))
        route = next((route for route in routes if points_set(route).holds(values)), None)
        path = route.runs if route else self._plan.runs_beyond(signal)[:1]
        return _Runaway(signal, list(path), is_whole=route is not None)

    def _is_still_astray(self, runaway: _Runaway) -> bool:
        """A train that has gone on past the next signal holds the section that it is leaving, like any other."""
        values, trains, station = self._values(), self._trains(), self._station
        entered = [run.section for run in runaway.path[: runaway.entered] if run.section in trains]
        is_ordered = any(station.orders.over(section).holds(values) for section in entered)
        last = runaway.path[-1]
        goes_on = runaway.entered == len(runaway.path) and station.movements.held(last.section, last.way).holds(values)
        return bool(entered) and not is_ordered and not goes_on

    def _halt_if_in_danger(self, runaways: list[_Runaway], arriving: bool = False) -> None:
        """After a resume, a train that is still there causes one more halt and no third, since a detector may stick."""
        if not RUNNING.holds(self._values()):
            return
        faults = []
        for runaway in runaways:
            is_still_there = runaway.stops == 1 and self._sees_train(runaway.path[runaway.entered - 1].section)
            if (is_still_there or not runaway.stops) and (danger := self._danger(runaway, arriving)):
                runaway.stops += 1
                words = _STOPPED_AGAIN if is_still_there else _STOPPED
                faults.append(words.format(self._station.parts.label(runaway.signal.id), danger))
        if faults:
            self._alarm(faults[0], True)

    def _danger(self, runaway: _Runaway, arriving: bool) -> Text | None:
        values, station, trains = self._values(), self._station, self._trains()
        if not runaway.is_whole:
            return _NO_WAY
        for index, run in enumerate(runaway.path[runaway.entered - 1 :]):
            section, label = run.section, station.parts.label(run.section)
            if any(values[name] != lie or values[reading(name)] != lie for name, lie in run.lies.items()):
                return _NO_WAY
            if self._has_open_road(section):
                return _ROAD_OPEN
            if (index or arriving) and section in trains:
                return _OCCUPIED.format(label)
            if self._is_given(section, runaway):
                return _TAKEN.format(label)
            for other in self._plan.crossed_by(run):
                is_another = other.section in trains and other.section not in runaway.under_it
                if points_set(Route((other,))).holds(values) and (is_another or self._is_given(other.section, runaway)):
                    return _TAKEN.format(station.parts.label(other.section))
        return None

    def _has_open_road(self, section: str) -> bool:
        values, plan = self._values(), self._plan
        barriers = [reading(name) for name, crossed in plan.barriers.items() if section in crossed]
        ahobs = [name for name, road in plan.roads.items() if road.kind == "ahob" and section in road.sections]
        return any(values[name] != "closed" for name in (*barriers, *ahobs))

    def _is_given(self, section: str, runaway: _Runaway) -> bool:
        """Another train may come there. An automatic signal does not wait for a route, so it counts while it is off."""
        station, values = self._station, self._values()
        if (station.movements.held(section) | station.orders.over(section)).holds(values):
            return True
        return any(
            (working.admits & points_set(route)).holds(values)
            for working in station.workings.values()
            if working.signal.mast != runaway.signal.mast
            for route in working.routes
            if section in route.sections
        )
