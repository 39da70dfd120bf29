"""The kinds of point, and the passages through each."""

import math
from collections.abc import Mapping
from typing import Literal

from pydantic import Field

from controller.files.document import Word
from controller.files.problems import Problem
from controller.files.schema import Spec
from controller.track.drawing import Position, SectionSpec, misplaced, nodes
from controller.track.elements import Passage, Piece, Point, PointKind
from controller.track.geometry import Node, angle, bearing, spell
from controller.track.joins import sides
from controller.track.plan import Plan

HALVES = ("left", "right", "west", "east")


class PointSpec(Spec):
    """A point, a three-way or a slip, and where it lies."""

    at: Position = Field(description="Where three tracks meet, or four for a three-way or a slip.")
    normal: Literal["straight", "branch"] = "straight"
    slip: Literal["double", "single"] = Field("double", description="Where two lines cross.")
    curve: Literal["above", "below"] = Field("above", description="The side on which a single slip has its curve.")
    motors: int = Field(2, ge=1, le=2, description="Of a slip. With one it lies either straight across or curved.")


def place(plan: Plan, points: Mapping[Word, PointSpec], sections: Mapping[Word, SectionSpec]) -> list[Problem]:
    problems = []
    forks = [*nodes(plan, tracks=3, sections=1), *nodes(plan, tracks=4, sections=1)]
    for name, spec in points.items():
        free = [node for node in forks if node not in plan.points]
        wrong = misplaced(plan, spec, spec.at, free, "a free place where three or four tracks of one section meet")
        problems += wrong or _add(plan, f"point.{name}", spec)
    if problems:
        return problems
    for node, pieces in plan.meeting.items():
        if node not in plan.points and len(pieces) > 2 and len(_sides(plan, node)[0]) == 1:
            section = sections[Word(min(plan.sections_at(node)).removeprefix("track."))]
            count = "three" if len(pieces) == 3 else "four"
            cause = f"the track forks at {spell(node)}: list a point there, with all {count} ends in one section"
            problems.append(section.problem(cause))
    return problems


def _sides(plan: Plan, node: Node) -> tuple[list[Piece], list[Piece]]:
    pieces = plan.meeting[node]
    first, second = sides(node, [piece.far_from(node) for piece in pieces])
    return [pieces[number] for number in first], [pieces[number] for number in second]


def _add(plan: Plan, name: str, spec: PointSpec) -> list[Problem]:
    first, second = _sides(plan, spec.at)
    if len(first) == 2:
        point, passages = _slip(name, spec, first, second)
        settings = {"slip", "motors", "curve"} if spec.slip == "single" else {"slip", "motors"}
    elif len(second) == 3:
        point, passages = _three_way(name, spec.at, first[0], second)
        settings = set()
    else:
        point, passages = _plain(name, spec, first[0], second)
        settings = {"normal"}
    plan.add_point(spec.at, point, passages)
    unsuited = sorted(spec.model_fields_set - settings - {"at"})
    made = f"the track at {spell(spec.at)} makes a {point.kind} point"
    return [spec.problem(f"{made}, which has no '{setting}'") for setting in unsuited]


def _plain(name: str, spec: PointSpec, toe: Piece, legs: list[Piece]) -> tuple[Point, list[Passage]]:
    node = spec.at
    branch, straight = sorted(legs, key=lambda leg: angle(node, toe.far_from(node), leg.far_from(node)))
    normal = straight if spec.normal == "straight" else branch
    return Point(name, "plain"), [Passage(toe, leg, {name: "normal" if leg is normal else "reverse"}) for leg in legs]


def _three_way(name: str, node: Node, toe: Piece, legs: list[Piece]) -> tuple[Point, list[Passage]]:
    """Left and right are as a driver sees them who comes from the toe. Each half, reversed, leads to its side."""
    behind = bearing(node, toe.far_from(node))
    left, middle, right = sorted(legs, key=lambda leg: (bearing(node, leg.far_from(node)) - behind) % math.tau)

    def lies(*thrown: str) -> dict[str, str]:
        return {f"{name}.{half}": "reverse" if half in thrown else "normal" for half in ("left", "right")}

    positions = {"normal": lies(), "left": lies("left"), "right": lies("right")}
    passages = [Passage(toe, leg, each) for leg, each in zip((middle, left, right), positions.values(), strict=True)]
    return Point(name, "three-way", positions, never=lies("left", "right")), passages


def _slip(name: str, spec: PointSpec, *both: list[Piece]) -> tuple[Point, list[Passage]]:
    """The line that lies nearer to the level of the drawing is the normal one, and the other is the reverse one.

    With two motors, the half `west` chooses between the two western legs, and `east` between the eastern ones.
    """
    node = spec.at
    kind: PointKind = "single slip" if spec.slip == "single" else "double slip"

    def direction(*legs: Piece) -> tuple[float, float]:
        bearings = [bearing(node, leg.far_from(node)) for leg in legs]
        return round(sum(map(math.cos, bearings)), 6), round(sum(map(math.sin, bearings)), 6)

    western, eastern = sorted(both, key=lambda side: direction(*side))
    normal, reverse = sorted(zip(western, eastern, strict=True), key=lambda line: abs(direction(line[0])[1]))
    curves = {("normal", "reverse"): (normal[0], reverse[1]), ("reverse", "normal"): (reverse[0], normal[1])}
    above, below = sorted(curves, key=lambda lies: direction(*curves[lies])[::-1])
    named = {"normal": ("normal", "normal"), "reverse": ("reverse", "reverse"), "above": above, "below": below}
    legs = {named["normal"]: normal, named["reverse"]: reverse, **curves}
    missing: tuple[str, ...] = ()
    if spec.slip == "single":
        missing = named.pop("below" if spec.curve == "above" else "above")
    if spec.motors == 1:
        one_motor = {position: "normal" if position in ("normal", "reverse") else "reverse" for position in named}
        return Point(name, kind), [Passage(*legs[named[at]], {name: lie}) for at, lie in one_motor.items()]
    halves = (f"{name}.west", f"{name}.east")
    positions = {position: dict(zip(halves, lies, strict=True)) for position, lies in named.items()}
    passages = [Passage(*legs[named[position]], lies) for position, lies in positions.items()]
    return Point(name, kind, positions, never=dict(zip(halves, missing, strict=False))), passages
