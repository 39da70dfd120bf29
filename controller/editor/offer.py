"""Offers joints, signals and neighbours for track that has none."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from controller.editor import fittings, joints
from controller.editor.sketch import Leg, Line, Sketch, is_joint, is_plain_track
from controller.track.elements import Way
from controller.track.geometry import Node
from controller.track.joins import sides

_BEFORE_A_TOE = 6.0
_SHORTEST_SECTION, _LONGEST_SECTION = 12.0, 90.0
_SECTIONS_OF_A_RING = 4

Legs = Mapping[Node, list[Leg]]


def complete(sketch: Sketch) -> None:
    """Gives each group of points a section of its own, and a signal before each way in."""
    if fittings.working_of(sketch) == "written":  # a new signal would need a lever and locks that only the file gives
        return
    _add_neighbours(sketch)
    cuts = set(_cuts(sketch))
    for node in sorted(cuts):
        joints.list_position(sketch, node)
    legs = sketch.legs()
    for section in dict.fromkeys(legs[node][0].section for node in sorted(cuts)):
        joints.divide(sketch, section, cuts)
    _add_signals(sketch, cuts)


def _add_neighbours(sketch: Sketch) -> None:
    """Puts a neighbour at each end on the west and east edges of the drawing.

    An edge is passed over if several tracks end there, and more than at the other edge: those are sidings.
    """
    legs = sketch.legs()
    if not legs or sketch.entries("neighbours"):
        return
    ends = sorted(node for node, here in legs.items() if len(here) == 1)
    west, east = min(legs)[0], max(legs)[0]
    edges = [[end for end in ends if end[0] == x] for x in sorted({west, east})]
    most_ends = max(min(map(len, edges)), 1)
    for edge in edges:
        if len(edge) <= most_ends:
            for end in edge:
                fittings.add_neighbour(sketch, end)


def _bare_sections(sketch: Sketch, legs: Legs) -> set[str]:
    """Returns the sections that may be cut up.

    In a station with signals, a group of points that somebody has named and cut off is taken to be finished.
    """
    if not sketch.entries("signals"):
        return set(sketch.sections())
    numbered = {name for name in sketch.sections() if name.isdecimal()}
    with_an_end = {here[0].section for here in legs.values() if len(here) == 1}
    before_a_signal = set()
    for name, at in sketch.placed("signals").items():
        if at in legs:
            west = min(legs[at], key=lambda leg: leg.far)
            east = max(legs[at], key=lambda leg: leg.far)
            faces_east = sketch.entry("signals", name).get("faces") == "east"
            before_a_signal.add(west.section if faces_east else east.section)
    return numbered | with_an_end | before_a_signal


def _stretches(legs: Legs) -> Iterator[Line]:
    """Yields each length of plain track between forks, joints and ends, and then each ring that has none."""
    walked: set[tuple[Node, Node]] = set()
    for start in sorted(legs, key=lambda node: (is_plain_track(legs[node]), node)):
        for leg in legs[start]:
            if (start, leg.far) not in walked:
                line = joints.stretch(legs, start, leg.far)
                walked.update(pairwise(line), pairwise(reversed(line)))
                yield line


def _cuts(sketch: Sketch) -> Iterator[Node]:
    """Yields the positions of the joints that are offered."""
    legs = sketch.legs()
    derailers = set(sketch.placed("derailers").values())
    bare = _bare_sections(sketch, legs)
    for line in _stretches(legs):
        section = next(leg.section for leg in legs[line[0]] if leg.far == line[1])
        if section not in bare:
            continue
        length = joints.length_of(line)
        first, last = _clearance(legs, derailers, line), _clearance(legs, derailers, line[::-1])
        if line[0] == line[-1] and not first:
            yield line[0]
            places = [length * number / _SECTIONS_OF_A_RING for number in range(1, _SECTIONS_OF_A_RING)]
        else:
            places = _places_between(legs, line, first, last)
        for far in places:
            node = joints.along(line, round(far * 2) / 2)
            if node not in derailers:
                yield node


def _places_between(legs: Legs, line: Line, first: float, last: float) -> list[float]:
    """Returns how far along a line its joints come, if its `first` and `last` lengths belong to points."""
    length = joints.length_of(line)
    plain = length - first - last
    if plain < _SHORTEST_SECTION:  # a crossover is cut half way, so that its two tracks can be used at once
        is_crossover = min(first, last) == joints.CLEAR_OF_A_POINT and line[0][1] != line[-1][1]
        return [length / 2] if is_crossover else []
    parts = 1 + int(plain // _LONGEST_SECTION)
    if len(legs[line[0]]) == len(legs[line[-1]]) == 1:  # a line by itself gets a block section
        parts = max(parts, min(3, int(plain // _SHORTEST_SECTION)))
    places = (first + plain * number / parts for number in range(parts + 1))
    return [far for far in places if 0 < far < length]


def _clearance(legs: Legs, derailers: set[Node], line: Line) -> float:
    """Returns how much of the line belongs to the point at its start, with any derailer that guards the point."""
    here = [leg.far for leg in legs[line[0]]]
    if len(here) < 3:
        return 0
    toe_side, _ = sides(line[0], here)
    if [here[number] for number in toe_side] == [line[1]]:
        return _BEFORE_A_TOE
    guards = [joints.length_of(line[: place + 1]) + 3 for place, node in enumerate(line) if node in derailers]
    return max([joints.CLEAR_OF_A_POINT, *(far for far in guards if far < 2 * joints.CLEAR_OF_A_POINT)])


def _add_signals(sketch: Sketch, new_joints: set[Node]) -> None:
    """Puts a signal before each group of points and each bridge, and block signals at the other new joints.

    A station that has signals gets more only at new joints and bridges, since its builder may have left some out.
    """
    legs = sketch.legs()
    is_bare = not sketch.entries("signals")
    forked = {here[0].section for here in legs.values() if len(here) > 2}
    spans = {str(bridge.get("section")) for bridge in sketch.entries("bridges").values()}
    dangers = forked | spans
    for node, here in sorted(legs.items()):
        is_new = node in new_joints
        is_at_a_bridge = any(leg.section in spans for leg in here)
        if not (is_joint(here) and (is_bare or is_new or is_at_a_bridge)):
            continue
        west, east = sorted(here, key=lambda leg: leg.far)
        ways: dict[Way, tuple[Leg, Leg]] = {"east": (west, east), "west": (east, west)}
        for faces, (before, beyond) in ways.items():
            is_wanted = before.section not in dangers and (beyond.section in dangers or is_new)
            if is_wanted and not sketch.has_signal(node, faces):
                fittings.add_signal(sketch, node, faces)
