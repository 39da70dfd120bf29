"""The track plan as a graph, and the ways through it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from controller.track.diamonds import meetings
from controller.track.elements import (
    WAYS,
    Course,
    Diamond,
    End,
    Passage,
    Piece,
    Point,
    Road,
    Route,
    Run,
    Signal,
    Step,
    Way,
    opposite,
)
from controller.track.geometry import Node

MOST_ROUTES = 20_000
MAIN_FEED = "feed.main"
SLOW = "slow"
POWER = "power"  # what the booster gives, before any feed


class TooManyRoutesError(Exception):
    """The plan allows more movements than we are willing to list."""


def feed_of(signal_or_section: str) -> str:
    """The feed of a section, or of the stop section before a mast's first signal."""
    return f"feed.{signal_or_section.removeprefix('signal.')}"


def polarity_of(section: str) -> str:
    return f"polarity.{section.removeprefix('track.')}"


def preset_of(signal: Signal) -> str:
    """What shows that a longer route leads past this shunt signal."""
    return f"preset.{signal.name}"


@dataclass
class Plan:
    """The pieces of track, how they join, and what stands on and beside them."""

    pieces: list[Piece]
    passages: dict[Node, list[Passage]]
    reversing: list[str]  # the sections with a gap at which a train's east becomes west
    points: dict[Node, Point] = field(default_factory=dict)
    derailers: dict[Node, str] = field(default_factory=dict)
    bridges: dict[str, str] = field(default_factory=dict)  # by section
    barriers: dict[str, list[str]] = field(default_factory=dict)  # each with the sections that its road crosses
    roads: dict[str, Road] = field(default_factory=dict)
    neighbours: dict[Node, str] = field(default_factory=dict)
    masts: dict[tuple[Node, str | None], list[Signal]] = field(default_factory=dict)  # by node and approach

    def __post_init__(self) -> None:
        self.sections: dict[str, list[Piece]] = {}
        self.meeting: dict[Node, list[Piece]] = {}
        for piece in self.pieces:
            self.sections.setdefault(piece.section, []).append(piece)
            for way in WAYS:
                self.meeting.setdefault(piece.end(way), []).append(piece)

    def add_point(self, node: Node, point: Point, passages: list[Passage]) -> None:
        self.points[node], self.passages[node] = point, passages
        self.__dict__.pop("_steps", None)

    def add_derailer(self, node: Node, name: str) -> None:
        self.derailers[node] = name

    def add_neighbour(self, node: Node, name: str) -> None:
        self.neighbours[node] = name

    def put_mast(self, signals: list[Signal]) -> None:
        self.masts[signals[0].mast] = signals

    def add_bridge(self, name: str, sections: Iterable[str]) -> None:
        self.bridges |= dict.fromkeys(sections, name)
        self.__dict__.pop("_runs", None)

    def add_barriers(self, name: str, sections: Iterable[str]) -> None:
        self.barriers[name] = list(sections)

    def add_road(self, name: str, road: Road) -> None:
        self.roads[name] = road

    def onward(self, piece: Piece, way: Way) -> list[Step]:
        """Where a train can go from the end of this piece."""
        return self._steps[piece, way]

    def sections_at(self, node: Node) -> set[str]:
        return {piece.section for piece in self.meeting.get(node, ())}

    def moved_with(self, mechanism: str) -> list[str]:
        """The mechanism, and the point of which it is a half. One servo with three positions may move both halves."""
        whole = self.points[self.blades[mechanism]].id if mechanism in self.blades else mechanism
        return list(dict.fromkeys((mechanism, whole)))

    def takes_one_train(self, section: str) -> bool:
        """A reversing section has only one polarity, and its relay cannot switch while a gap may be bridged.

        So where no signal can hold a train in it, the sections beside it must be clear once that train has left them.
        """
        if section in self.reversing:
            return True
        loops_beside = [loop for loop in self.reversing if any(end.beyond == section for end in self.ends(loop))]
        far_ends = [end for loop in loops_beside for end in self.ends(loop) if end.beyond != section]
        return any(not self.main_signals_after(self.runs_out(end)[0]) for end in far_ends)

    def is_buffer(self, node: Node) -> bool:
        return len(self.meeting.get(node, ())) == 1 and node not in self.neighbours

    def approach(self, signal: Signal) -> str | None:
        """The section in which a train waits for this signal. At a neighbour that is none of ours."""
        return signal.approach.section if signal.approach else None

    @cached_property
    def blades(self) -> dict[str, Node]:
        """Where each point is, or each half of one with two motors."""
        return {half: node for node, point in self.points.items() for half in point.halves}

    @cached_property
    def movables(self) -> dict[str, list[str]]:
        """The sections of each point, derailer and bridge."""
        places = self.blades | {name: node for node, name in self.derailers.items()}
        sections = {movable: sorted(self.sections_at(node)) for movable, node in places.items()}
        for section, bridge in self.bridges.items():
            sections.setdefault(bridge, []).append(section)
        return sections

    @cached_property
    def mechanisms(self) -> dict[str, tuple[str, str]]:
        """The movables and the barriers, each with its position at rest and its other one."""
        return (
            dict.fromkeys(self.blades, ("normal", "reverse"))
            | dict.fromkeys(self.derailers.values(), ("on", "off"))
            | dict.fromkeys(self.bridges.values(), ("closed", "open"))
            | dict.fromkeys(self.barriers, ("open", "closed"))
        )

    @cached_property
    def meetings(self) -> list[Diamond]:
        """Wherever two pieces cross or touch without joining, on the level or not."""
        return list(meetings(self.pieces, self.passages))

    @cached_property
    def diamonds(self) -> list[Diamond]:
        """The meetings at which two trains could collide. No train gets as far as a buffer that touches a line."""
        level = [
            meeting
            for meeting in self.meetings
            if meeting.other.section not in meeting.one.over and meeting.one.section not in meeting.other.over
        ]
        return [each for each in level if each.is_overlap or not self.is_buffer(each.at)]

    def crossed_by(self, run: Run) -> list[Run]:
        """The runs across other sections, either way, that meet this one on a diamond."""
        pieces = [other for piece in run.pieces for other in self._crossing.get(piece, ())]
        sections = dict.fromkeys(piece.section for piece in pieces if piece.section != run.section)
        theirs = (each for section in sections for way in WAYS for each in self.runs(section, way))
        return [each for each in theirs if any(piece in each.pieces for piece in pieces)]

    def runs(self, section: str, way: Way) -> list[Run]:
        return self._runs[section, way]

    def ends(self, section: str) -> list[End]:
        """The places where a train can leave the section, the western ones first. A buffer is not among them."""
        ends = []
        for way in reversed(WAYS):
            last = dict.fromkeys(run.pieces[-1] for run in self.runs(section, way))
            for piece in sorted(last, key=lambda piece: piece.end(way)[::-1]):
                onward = [Course(step.piece.section, step.way) for step in self.onward(piece, way)]
                if onward and onward[0].section != section:
                    ends.append(End(piece, way, onward[0]))
                elif piece.end(way) in self.neighbours:
                    ends.append(End(piece, way, None))
        return ends

    def runs_out(self, end: End) -> list[Run]:
        """The runs that leave the section at this end."""
        return [run for run in self.runs(end.piece.section, end.way) if run.pieces[-1] is end.piece]

    def runs_in(self, end: End) -> list[Run]:
        """The runs that enter the section at this end."""
        return [run for run in self.runs(end.piece.section, opposite(end.way)) if run.pieces[0] is end.piece]

    def runs_after(self, run: Run) -> list[Run]:
        return [
            following
            for step in self.onward(run.pieces[-1], run.way)
            for following in self.runs(step.piece.section, step.way)
            if following.pieces[0] is step.piece
        ]

    def run_back(self, run: Run) -> Run:
        """The same way across its section, from the other end."""
        return next(other for other in self.runs(*run.course.back) if other.pieces == run.pieces[::-1])

    def runs_beyond(self, signal: Signal) -> list[Run]:
        return [run for run in self.runs(*signal.beyond) if run.entry == signal.node]

    @property
    def signals(self) -> list[Signal]:
        return [signal for mast in self.masts.values() for signal in mast]

    def mast_after(self, run: Run) -> list[Signal]:
        return self.masts.get((run.exit, run.section), [])

    def mast_into(self, end: End) -> list[Signal]:
        """The signals that admit trains at this end of a section."""
        return self.masts.get((end.node, end.beyond), [])

    def main_signals_after(self, run: Run) -> list[Signal]:
        return [signal for signal in self.mast_after(run) if signal.main]

    def routes_of(self, signal: Signal) -> list[Route]:
        routes = self.routes(self.runs_beyond(signal))
        return [route for route in routes if not signal.to or route.sections[-1] in signal.to]

    def routes(self, first: Iterable[Run]) -> list[Route]:
        """Every way that begins with one of these runs, up to the next main signal, a buffer or a neighbour."""
        return [route for route in self._walk(first) if not self._returns(route)]

    def returning_ways(self, signal: Signal) -> list[Route]:
        """The ways that come back into one of their own sections before they meet a signal. They are no routes."""
        return list(filter(self._returns, self._walk(self.runs_beyond(signal))))

    def extensions(self, route: Route) -> list[Route]:
        """The route made one section longer, in each way that does not return to itself."""
        onward = self.runs_after(route.runs[-1])
        return [Route((*route.runs, run)) for run in onward if run.section not in route.sections]

    def _returns(self, route: Route) -> bool:
        last = route.runs[-1]
        return bool(self.onward(last.pieces[-1], last.way)) and not self.main_signals_after(last)

    def _walk(self, first: Iterable[Run]) -> list[Route]:
        found: list[Route] = []
        unfinished = [Route((run,)) for run in first]
        while unfinished:
            route = unfinished.pop(0)
            longer = [] if self.main_signals_after(route.runs[-1]) else self.extensions(route)
            unfinished += longer
            if len(found) + len(unfinished) > MOST_ROUTES:
                raise TooManyRoutesError
            if not longer:
                found.append(route)
        return found

    @cached_property
    def _steps(self) -> dict[tuple[Piece, Way], list[Step]]:
        steps: dict[tuple[Piece, Way], list[Step]] = {(piece, way): [] for piece in self.pieces for way in WAYS}
        for node, passages in self.passages.items():
            for one, other, lies in passages:
                for here, there in ((one, other), (other, one)):
                    steps[here, opposite(here.way_from(node))].append(Step(there, there.way_from(node), lies))
        return steps

    @cached_property
    def _crossing(self) -> dict[Piece, list[Piece]]:
        crossing: dict[Piece, list[Piece]] = {}
        for diamond in self.diamonds:
            crossing.setdefault(diamond.one, []).append(diamond.other)
            crossing.setdefault(diamond.other, []).append(diamond.one)
        return crossing

    @cached_property
    def _runs(self) -> dict[tuple[str, Way], list[Run]]:
        return {(section, way): list(self._cross(section, way)) for section in self.sections for way in WAYS}

    def _cross(self, section: str, way: Way) -> Iterator[Run]:
        """Every run across the section that the points allow."""

        def inside(piece: Piece, toward: Way) -> list[Step]:
            return [step for step in self.onward(piece, toward) if step.piece.section == section]

        bridge = {self.bridges[section]: "closed"} if section in self.bridges else {}
        for first in self.sections[section]:
            unfinished = [] if inside(first, opposite(way)) else [Run(section, way, (first,), bridge)]
            while unfinished:
                run = unfinished.pop()
                derailer = {self.derailers[run.exit]: "off"} if run.exit in self.derailers else {}
                steps = [step for step in inside(run.pieces[-1], way) if step.piece not in run.pieces]
                for step in steps:
                    lies = {**run.lies, **derailer, **step.lies}
                    if all(lies[name] == value for name, value in run.lies.items()):
                        unfinished.append(Run(section, way, (*run.pieces, step.piece), lies))
                if not steps:
                    yield run
