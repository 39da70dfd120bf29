"""Turns the drawing in a station file into the track plan. Lines join where they share a position."""

import math
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from controller.files.document import Word
from controller.files.problems import InputError, Problem
from controller.files.schema import OneOrMore, Spec, refers_to
from controller.track.elements import Course, Passage, Piece, Signal
from controller.track.geometry import Node, spell
from controller.track.joins import joins
from controller.track.orientation import Join, Line, TurnsInsideError, orient
from controller.track.plan import Plan

_SLIP_OF_THE_PEN = 3  # a position that is further off than this more likely shows a mistake in the track
_MOST_AT_A_NODE = 4
Coordinate = Annotated[float, Field(ge=-100_000, le=100_000)]
Position = tuple[Coordinate, Coordinate]
Positions = Annotated[list[Position], Field(min_length=2)]


class SectionSpec(Spec):
    """A section of track that has one detector."""

    line: Positions
    branches: list[Positions] = Field(default_factory=list)
    over: OneOrMore[Annotated[Word, refers_to("track", "section")]] = Field(
        default_factory=list, description="The sections that it passes above. It crosses any other on a diamond."
    )
    reversing: bool = Field(False, description="Of a loop or a triangle, this is the section with the polarity relay.")
    hidden: bool = Field(False, description="It is out of sight on the layout, and drawn so.")
    platform: bool = Field(False, description="The autopilot's trains make a stop here, at the signal at its end.")


class DerailerSpec(Spec):
    """A derailer, and where it lies."""

    at: Position


class NeighbourSpec(Spec):
    """A neighbouring station or fiddle yard, and where its line joins ours."""

    name: str
    at: Position = Field(description="The end of our track, where its exit signal stands.")
    arrives_at: Position | None = Field(None, description="On double track, the end where our trains reach it.")


def lay_track(sections: Mapping[Word, SectionSpec], points: Collection[Node]) -> Plan:
    """`points` says where points are listed. Where two lines cross, that makes a slip of a diamond."""
    specs = {f"track.{name}": spec for name, spec in sections.items()}
    lines = [
        Line(section, *sorted(ends))
        for section, spec in specs.items()
        for positions in (spec.line, *spec.branches)
        for ends in pairwise(positions)
    ]
    joined = []
    for node, numbers in _meeting(lines, specs).items():
        far_ends = [lines[each].last if lines[each].first == node else lines[each].first for each in numbers]
        joined += [Join(numbers[one], numbers[other], node) for one, other in joins(node, far_ends, node in points)]
    try:
        turned, reversing = orient(lines, joined, [section for section, spec in specs.items() if spec.reversing])
    except TurnsInsideError as error:
        cause = f"the track turns trains round near {spell(error.node)}; make the loop a section of its own"
        raise InputError(specs[error.section].problem(cause)) from None
    pieces = []
    for (section, first, last), is_turned in zip(lines, turned, strict=True):
        west, east = (last, first) if is_turned else (first, last)
        pieces.append(Piece(section, west, east, frozenset(f"track.{name}" for name in specs[section].over)))
    passages: dict[Node, list[Passage]] = {}
    for join in joined:
        passages.setdefault(join.node, []).append(Passage(pieces[join.one], pieces[join.other], {}))
    return Plan(pieces, passages, reversing)


def _meeting(lines: list[Line], specs: Mapping[str, SectionSpec]) -> dict[Node, list[int]]:
    """The numbers of the lines that end at each node."""
    meeting: dict[Node, list[int]] = {}
    problems = []
    for number, (section, first, last) in enumerate(lines):
        if first == last or any(
            (lines[other].first, lines[other].last) == (first, last) for other in meeting.get(first, ())
        ):
            problems.append(specs[section].problem(f"track is drawn twice at {spell(first)}"))
        for node in (first, last):
            meeting.setdefault(node, []).append(number)
            if len(meeting[node]) == _MOST_AT_A_NODE + 1:
                cause = f"more than four tracks meet at {spell(node)}; draw them as two points, a little apart"
                problems.append(specs[section].problem(cause))
    if problems:
        raise InputError(*problems)
    return meeting


def misplaced(plan: Plan, spec: Spec, node: Node, suitable: list[Node], where: str) -> list[Problem]:
    """Reports a position that is not among the suitable ones, with the likeliest cause."""
    if node in suitable:
        return []
    cause = f"{spell(node)} is not {where}"
    nearest = min(suitable, key=lambda other: math.dist(other, node), default=None)
    if nearest and math.dist(nearest, node) <= _SLIP_OF_THE_PEN:
        return [spec.problem(f"{cause}; the nearest is {spell(nearest)}", spec.correction(node, nearest))]
    for end in nodes(plan, tracks=1, sections=1):
        if 0 < math.dist(end, node) <= _SLIP_OF_THE_PEN:
            return [spec.problem(f"{cause}; {min(plan.sections_at(end))} ends beside it, at {spell(end)}")]
    return [spec.problem(f"{cause}; the nearest is {spell(nearest)}" if nearest else cause)]


def nodes(plan: Plan, *, tracks: int, sections: int) -> list[Node]:
    """The positions at which so many tracks of so many sections meet."""
    meeting = plan.meeting.items()
    return [node for node, pieces in meeting if len(pieces) == tracks and len(plan.sections_at(node)) == sections]


def place_derailers(plan: Plan, derailers: Mapping[Word, DerailerSpec]) -> list[Problem]:
    problems = []
    inner = nodes(plan, tracks=2, sections=1)
    for name, spec in derailers.items():
        free = [node for node in inner if node not in plan.derailers]
        problems += misplaced(plan, spec, spec.at, free, "a free position listed inside a section's line")
        plan.add_derailer(spec.at, f"derailer.{name}")
    return problems


def place_neighbours(plan: Plan, neighbours: Mapping[Word, NeighbourSpec]) -> list[Problem]:
    problems = []
    ends = nodes(plan, tracks=1, sections=1)
    for name, spec in neighbours.items():
        for end in filter(None, (spec.at, spec.arrives_at)):
            free = [node for node in ends if node not in plan.neighbours]
            problems += misplaced(plan, spec, end, free, "a free end of the track")
            plan.add_neighbour(end, str(name))
        for piece in plan.meeting.get(spec.at, ()):
            beyond = Course(piece.section, piece.way_from(spec.at))
            plan.put_mast([Signal(f"signal.{name}", spec.at, None, beyond, main=True)])
    return problems
