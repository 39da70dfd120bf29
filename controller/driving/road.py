"""What lies ahead of a driven train: where it must slow down, and where it must stop."""

from collections.abc import Collection, Iterator, Mapping
from enum import Enum, auto
from typing import Literal, NamedTuple

from controller.driving.place import Place, as_laid
from controller.interlocking.conditions import Values
from controller.signalling.movable import reading
from controller.station.station import Station
from controller.track import geometry
from controller.track.elements import Run, Signal
from controller.track.geometry import Node
from controller.track.plan import feed_of, preset_of

Pace = Literal["top", "caution", "sight"]


class LimitReason(Enum):
    """Why a train must stop. A person at a handset is stopped only for a signal, one at the panel also for an end."""

    SIGNAL = auto()
    END = auto()  # a buffer, or a point or bridge that does not lie for it
    OTHER = auto()


class Limit(NamedTuple):
    """From this far beyond the start of the head's run, the train keeps to a pace. With no pace it stops there."""

    at: float
    pace: Pace | None = None
    cause: LimitReason = LimitReason.OTHER
    signal: str | None = None  # the one that the train stops for


class Instruction(NamedTuple):
    """What a train has been told, beyond obeying the signals."""

    goal: str | None = None  # the section to stop in
    has_order: bool = False


class Road:
    """The line ahead of a train, read from the state as a driver reads it from his cab."""

    def __init__(self, station: Station, lengths: Mapping[str, float]) -> None:
        """`lengths` has the sections that are not drawn to scale."""
        self._station, self._plan, self._lengths = station, station.plan, lengths
        self._rest = {name: positions[0] for name, positions in station.plan.mechanisms.items()}

    def length(self, run: Run) -> float:
        return self._lengths.get(run.section, run.length)

    def pace_beyond(self, mast: list[Signal], values: Values) -> Pace:
        """What a signal that is off allows, up to the next one."""
        for signal in mast:
            working = self._station.workings.get(signal.id)
            if working and working.off.holds(values) and (signal.shunting or working.shows_sight.holds(values)):
                return "sight"
        return "caution" if any(values[signal.id] == "caution" for signal in mast) else "top"

    def limits(
        self, place: Place, values: Values, instruction: Instruction, horizon: float, full_yards: Collection[Node]
    ) -> Iterator[Limit]:
        """The limits ahead, nearest first, up to the first at which the train must stop for a signal or an end."""
        plan = self._plan
        start = 0.0  # where `run` begins, measured as a limit is
        is_signalled = False  # a signal that gives routes has let the train this far
        run = place.runs[-1] if place.runs else None
        if any(values.get(feed_of(section)) == "off" for section in place.sections):
            yield Limit(0, cause=LimitReason.SIGNAL)
        yield from (Limit(0, "caution") for each in place.runs if self._turns_off(each))
        while start <= horizon:
            if run:
                yield from self._level_crossings(run, start, values)
                start += self.length(run)
                if run.section == instruction.goal:
                    yield Limit(start)
            mast = plan.mast_after(run) if run else place.mast_ahead(plan)
            if mast and not self._may_pass(mast, values, instruction):
                yield Limit(start, cause=LimitReason.SIGNAL, signal=mast[0].id)
                return
            if mast:
                is_signalled = is_signalled or mast[0].has_routes
                yield Limit(start, self.pace_beyond(mast, values))
            if run and run.exit in plan.neighbours:
                yield Limit(start, None if run.exit in full_yards else "sight", LimitReason.END)
                return
            run = as_laid(plan.runs_after(run), values) if run else place.ahead(plan, values)
            if not run or any(values[reading(name)] != lie for name, lie in run.lies.items()):
                yield Limit(start, cause=LimitReason.END)
                return
            if not self._may_enter(run, values, instruction, is_signalled):
                yield Limit(start)
            elif self._turns_off(run):
                yield Limit(start, "caution")

    def _turns_off(self, run: Run) -> bool:
        return any(name in self._plan.blades and lie != self._rest[name] for name, lie in run.lies.items())

    def _may_pass(self, mast: list[Signal], values: Values, instruction: Instruction) -> bool:
        """The mast lets this train by. Its stop section may be live for another train, so the signal is read too."""
        station = self._station
        is_off = any(station.parts.shows_off(signal.id).holds(values) for signal in mast)
        is_ordered = instruction.has_order and station.orders.passing(mast[0]).holds(values)
        is_live = values[feed_of(mast[0].id)] == "on"
        return is_live and (is_off or is_ordered or values.get(preset_of(mast[0])) == "on")

    def _may_enter(self, run: Run, values: Values, instruction: Instruction, is_signalled: bool) -> bool:
        """The run is clear, and given to this train.

        Nothing tells where in a section another train stands, so running up to one is left to a person.
        """
        station = self._station
        is_ours = is_signalled or station.movements.held(*run.course).holds(values)
        if instruction.has_order:
            is_ours = station.orders.over(run.section).holds(values)
        return is_ours and values[run.section] == "clear"

    def _level_crossings(self, run: Run, start: float, values: Values) -> Iterator[Limit]:
        for name, road in self._plan.roads.items():
            if run.section in road.sections and values.get(feed_of(name)) == "off":
                yield Limit(start + _distance_to(run, road.at) * self.length(run) / run.length)


def _distance_to(run: Run, node: Node) -> float:
    """How far along the run a road crosses it. One that is drawn beside the run crosses at the nearest point."""
    nearest = min(run.pieces, key=lambda piece: geometry.distance(node, (piece.west, piece.east)))
    before = sum(piece.length for piece in run.pieces[: run.pieces.index(nearest)])
    (x0, y0), (x1, y1) = nearest.at(run.way, 0), nearest.end(run.way)
    along = ((node[0] - x0) * (x1 - x0) + (node[1] - y0) * (y1 - y0)) / nearest.length
    return before + min(max(along, 0), nearest.length)
