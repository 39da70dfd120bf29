"""What a track plan is made of, and the ways across it.

Each section has an east and a west of its own, which follow the rails. They agree across every joint, even round an
oval, but for the one gap of a reversing section at which a train's east becomes west.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from controller.track.geometry import Box, Node

Way = Literal["east", "west"]
WAYS: tuple[Way, Way] = ("east", "west")
Lies = Mapping[str, str]  # how each of some points, derailers and bridges lies
PointKind = Literal["plain", "three-way", "single slip", "double slip"]


def opposite(way: Way) -> Way:
    return "west" if way == "east" else "east"


class Course(NamedTuple):
    """A section, and the way that a train runs in it."""

    section: str
    way: Way

    @property
    def back(self) -> "Course":
        return Course(self.section, opposite(self.way))


@dataclass(frozen=True, eq=False)
class Piece:
    """A straight length of track."""

    section: str
    west: Node
    east: Node
    over: frozenset[str] = frozenset()  # the sections that it passes above, wherever it crosses them

    def end(self, way: Way) -> Node:
        return self.east if way == "east" else self.west

    def way_from(self, node: Node) -> Way:
        """The way of a train that comes onto it at this end."""
        return "east" if node == self.west else "west"

    def far_from(self, node: Node) -> Node:
        return self.end(self.way_from(node))

    def at(self, way: Way, distance: float) -> Node:
        """The place that a train reaches when it has come so far along it."""
        (x0, y0), (x1, y1) = self.end(opposite(way)), self.end(way)
        part = distance / self.length
        return x0 + (x1 - x0) * part, y0 + (y1 - y0) * part

    @cached_property
    def length(self) -> float:
        return math.dist(self.west, self.east)

    @cached_property
    def box(self) -> Box:
        xs, ys = zip(self.west, self.east, strict=True)
        return Box(min(xs), min(ys), max(xs), max(ys))


class Passage(NamedTuple):
    """A way through a node, from one piece to another or back, and how the blades must lie for it."""

    one: Piece
    other: Piece
    lies: Lies


class Step(NamedTuple):
    """The piece that a train comes onto, its way there, and how the blades must lie for that."""

    piece: Piece
    way: Way
    lies: Lies


@dataclass(frozen=True)
class Point:
    """A point of any kind. One with two motors has two halves, which each lie normal or reverse."""

    id: str
    kind: PointKind
    positions: Mapping[str, Lies] = field(default_factory=dict)  # of the whole, if it has halves; the first is at rest
    never: Lies = field(default_factory=dict)  # how its halves would lie against each other

    @property
    def halves(self) -> list[str]:
        """What its motors move. With one motor, that is the point itself."""
        return list(next(iter(self.positions.values()), [self.id]))


@dataclass(frozen=True)
class Signal:
    """A signal that stops trains. A main signal ends the routes that come to it."""

    id: str
    node: Node
    approach: Course | None  # of the train that waits for it; at a neighbour that is on none of our sections
    beyond: Course
    main: bool
    to: tuple[str, ...] = ()  # the sections where its routes end, if it does not serve all
    shunting: bool = False  # its routes are on sight

    @property
    def name(self) -> str:
        return self.id.removeprefix("signal.")

    @property
    def way(self) -> Way:
        """The way of a train that has just passed it."""
        return self.beyond.way

    @property
    def has_routes(self) -> bool:
        return self.main or self.shunting

    @cached_property
    def mast(self) -> tuple[Node, str | None]:
        """The signal's place and the section in front of it. Signals that have the same stand on one mast."""
        return self.node, self.approach.section if self.approach else None


@dataclass(frozen=True, eq=False)
class Run:
    """One way across a section, and how the points, derailers and bridge on it must lie for that."""

    section: str
    way: Way
    pieces: tuple[Piece, ...]
    lies: Lies

    @property
    def course(self) -> Course:
        return Course(self.section, self.way)

    @property
    def entry(self) -> Node:
        return self.pieces[0].end(opposite(self.way))

    @cached_property
    def exit(self) -> Node:
        return self.pieces[-1].end(self.way)

    @property
    def length(self) -> float:
        return sum(piece.length for piece in self.pieces)


@dataclass(frozen=True)
class End:
    """A place where a train can leave a section: a joint with another section, or the way to a neighbour."""

    piece: Piece  # the last one of the section
    way: Way  # of a train that leaves here
    onward: Course | None  # of that train on the other side; None at a neighbour

    @property
    def node(self) -> Node:
        return self.piece.end(self.way)

    @property
    def beyond(self) -> str | None:
        return self.onward.section if self.onward else None

    @property
    def turns(self) -> bool:
        """A train's east becomes west here."""
        return self.onward is not None and self.onward.way != self.way


@dataclass(frozen=True)
class Diamond:
    """Two pieces that cross on the level, or that are drawn on top of each other."""

    at: Node
    one: Piece
    other: Piece
    is_overlap: bool


@dataclass(frozen=True)
class Road:
    """A level crossing that must be shut for a train."""

    kind: Literal["aki", "ahob", "barriers"]
    at: Node
    sections: tuple[str, ...]


@dataclass(frozen=True)
class Route:
    """A way over one section after another."""

    runs: tuple[Run, ...]

    def way_in(self, section: str) -> Way:
        return self.runs[self.sections.index(section)].way

    def passes(self, signal: Signal) -> bool:
        return signal.mast in self._inner_ends

    def ends_at(self, signal: Signal) -> bool:
        return (self.runs[-1].exit, self.runs[-1].section) == signal.mast

    @cached_property
    def _inner_ends(self) -> tuple[tuple[Node, str], ...]:
        return tuple((run.exit, run.section) for run in self.runs[:-1])

    @cached_property
    def sections(self) -> tuple[str, ...]:
        return tuple(run.section for run in self.runs)

    @cached_property
    def lies(self) -> Lies:
        return {movable: value for run in self.runs for movable, value in run.lies.items()}
