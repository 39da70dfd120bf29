"""Where two lines cross: a diamond, a slip, or one line above the other."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from controller.editor import joints, references
from controller.editor.sketch import CannotError, Sketch
from controller.track.geometry import Node, contacts
from controller.track.joins import sides

Kind = Literal["diamond", "double", "single", "over", "under"]
_HALF_A_SLIP = 4.5


class Crossing(NamedTuple):
    """A place where two lines cross, and what kind of crossing it is."""

    at: Node
    sections: tuple[str, str]  # 'over' puts the second above the first
    kind: Kind


def crossings(sketch: Sketch) -> Iterator[Crossing]:
    """Finds every crossing: first those that no line lists as a position, then those where four legs meet."""
    segments = sorted((min(each.ends), max(each.ends), each.section) for each in sketch.segments())
    for place, (west, east, section) in enumerate(segments):
        for other_west, other_east, other_section in segments[place + 1 :]:
            if other_west[0] > east[0]:
                break
            for at in _between_ends((west, east), (other_west, other_east)):
                yield _crossing(sketch, at, section, other_section)
    for node, legs in sketch.legs().items():
        if len(legs) == 4:
            side, _ = sides(node, [leg.far for leg in legs])
            if len(side) == 2:
                yield _crossing(sketch, node, legs[side[0]].section, legs[side[1]].section)


def _between_ends(one: tuple[Node, Node], other: tuple[Node, Node]) -> list[Node]:
    """Returns where two segments touch, away from the ends of both."""
    if not set(one).isdisjoint(other):
        return []
    return [(round(x, 1), round(y, 1)) for x, y in contacts(one, other) if (x, y) not in (*one, *other)]


def _crossing(sketch: Sketch, at: Node, *both: str) -> Crossing:
    first, second = sorted(both, key=list(sketch.entries("track")).index)
    kind: Kind = "diamond"
    for name in sketch.names_at("points", at):
        kind = "single" if sketch.entry("points", name).get("slip") == "single" else "double"
    if first in references.listed(sketch.entry("track", second).get("over")):
        kind = "over"
    elif second in references.listed(sketch.entry("track", first).get("over")):
        kind = "under"
    return Crossing(at, (first, second), kind)


def make(sketch: Sketch, at: Node, kind: Kind) -> None:
    """Turns the crossing at this place into another kind."""
    crossing = next((each for each in crossings(sketch) if each.at == at), None)
    if not crossing:
        raise CannotError("No lines cross here.", "Hier kruisen geen sporen.")
    first, second = crossing.sections
    _put_over(sketch, second, first, kind == "over")
    _put_over(sketch, first, second, kind == "under")
    name = next(iter(sketch.names_at("points", at)), None)
    if kind in ("double", "single"):
        if not name:
            _bring_into_one_section(sketch, crossing)
            name = sketch.free_name(("points", "signals", "derailers"))
        sketch.table("points")[name] = {"at": at} | ({"slip": "single"} if kind == "single" else {})
    elif name:
        del sketch.table("points")[name]


def _put_over(sketch: Sketch, upper: str, lower: str, is_over: bool) -> None:
    if is_over and upper == lower:
        raise CannotError(
            "Cut joints first, so that the two lines are different sections.",
            "Maak eerst lassen, zodat de twee sporen verschillende secties zijn.",
        )
    entry = sketch.entry("track", upper)
    before = references.listed(entry.get("over", []))
    below = [each for each in before if each != lower]
    if is_over:
        below.append(lower)
    if not below:
        entry.pop("over", None)
    elif sorted(below) != sorted(before):
        entry["over"] = below if len(below) > 1 else below[0]


def _bring_into_one_section(sketch: Sketch, crossing: Crossing) -> None:
    """Gives a short length of the second line to the first, since a slip's four ends belong to one section."""
    at = crossing.at
    first, second = crossing.sections
    for section, lines in sketch.sections().items():
        if section in crossing.sections:
            sketch.put_lines(section, [joints.with_position(line, at) for line in lines])
    if first == second:
        return
    legs = sketch.legs()
    stretches = (joints.stretch(legs, at, leg.far) for leg in legs[at] if leg.section == second)
    cuts = [joints.along(line, min(_HALF_A_SLIP, joints.length_of(line) / 2)) for line in stretches]
    for node in cuts:
        joints.list_position(sketch, node, second)
    joints.divide(sketch, second, cuts)
    joints.merge(sketch, first, next(leg.section for leg in sketch.legs()[at] if leg.section != first))
