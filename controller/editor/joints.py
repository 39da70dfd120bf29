"""Cuts the track into sections, and joins them again."""

import math
from collections.abc import Collection, Mapping
from itertools import pairwise

from controller.editor import references
from controller.editor.sketch import CannotError, Leg, Line, Sketch, is_joint, is_plain_track
from controller.track.geometry import Node, distance

ON_THE_TRACK = 0.4  # how far a position may be off a line, and still count as on it
CLEAR_OF_A_POINT = 12.0  # how far beyond a point the joints on its legs stand


def reach(one: Node, other: Node) -> float:
    """Returns the distance along the longer axis. Measured so, the joints on a point's legs stand side by side."""
    return max(abs(one[0] - other[0]), abs(one[1] - other[1]))


def length_of(line: Line) -> float:
    return sum(reach(*ends) for ends in pairwise(line))


def along(line: Line, far: float) -> Node:
    """Returns the position that lies so far along the line. Near a bend, that is the bend itself."""
    for one, other in pairwise(line):
        step = reach(one, other)
        if far < step + 1:
            if far > step - 1:
                return other
            part = far / step
            return round(one[0] + (other[0] - one[0]) * part, 1), round(one[1] + (other[1] - one[1]) * part, 1)
        far -= step
    return line[-1]


def stretch(legs: Mapping[Node, list[Leg]], start: Node, first: Node) -> Line:
    """Follows plain track from `start` by way of `first`, to a fork, a joint or an end, or round to the start."""
    line = [start, first]
    while line[-1] != start and is_plain_track(legs[line[-1]]):
        onward = (leg.far for leg in legs[line[-1]] if leg.far != line[-2])
        line.append(next(onward, start))
    return line


def with_position(line: Line, node: Node) -> Line:
    """Returns the line with this position listed in it, if the position lies on it."""
    if node in line:
        return line
    for place, ends in enumerate(pairwise(line), 1):
        if ends[0] != ends[1] and distance(node, ends) < ON_THE_TRACK:
            return [*line[:place], node, *line[place:]]
    return line


def list_position(sketch: Sketch, node: Node, only: str | None = None) -> bool:
    """Puts a position that lies on the track into its line. Says whether it is on the track."""
    sections = {name: lines for name, lines in sketch.sections().items() if only in (None, name)}
    if any(node in line for lines in sections.values() for line in lines):
        return True
    for section, lines in sections.items():
        for place, line in enumerate(lines):
            longer = with_position(line, node)
            if node in longer:
                sketch.put_lines(section, [*lines[:place], longer, *lines[place + 1 :]])
                return True
    return False


def cut(sketch: Sketch, at: Node) -> None:
    """Cuts a joint. Where one cut cannot part the track, as on a loop, a second is made further on."""
    legs = sketch.legs()[at] if list_position(sketch, at) else []
    if len(legs) != 2:
        raise CannotError("A joint goes on plain track.", "Een las komt in gewoon spoor.")
    if is_joint(legs):
        return
    section = legs[0].section
    nodes = [at]
    if len(_pieces(sketch.sections()[section], nodes)) == 1:
        line = max((stretch(sketch.legs(), at, leg.far) for leg in legs), key=length_of)
        length = length_of(line)
        is_ring = line[-1] == at
        far = length / 2 if is_ring else max(length - CLEAR_OF_A_POINT, length / 2)
        nodes.append(along(line, far))
        list_position(sketch, nodes[-1], section)
    divide(sketch, section, nodes)


def divide(sketch: Sketch, section: str, nodes: Collection[Node]) -> None:
    """Cuts a section at these positions, and makes a section of each part that then hangs together."""
    pieces = _pieces(sketch.sections()[section], nodes)
    entry = sketch.entry("track", section)
    points = {at: name for name, at in sketch.placed("points").items()}

    def point_of(piece: list[Line]) -> str | None:
        return next((points[node] for line in piece for node in line if node in points), None)

    def claim_to_the_name(piece: list[Line]) -> tuple[bool, float]:
        """A numbered section is a plain track, and one with another name more likely a group of points."""
        suits_the_name = bool(point_of(piece)) != section.isdecimal()
        return suits_the_name, sum(map(length_of, piece))

    keeper = max(pieces, key=claim_to_the_name)
    names = []
    for piece in sorted(pieces, key=lambda each: min(min(line) for line in each)):
        if piece is keeper:
            name = section
        elif point := point_of(piece):
            name = sketch.free_name(("track",), f"W{point}", bare_first=True)
        else:
            name = sketch.free_name(("track",))
        names.append(name)
        sketch.put_lines(name, piece)
        if "hidden" in entry:
            sketch.entry("track", name)["hidden"] = entry["hidden"]
    references.follow_cut(sketch, section, names)


def join(sketch: Sketch, at: Node) -> None:
    legs = sketch.legs().get(at, [])
    if not is_joint(legs):
        raise CannotError("There is no joint here.", "Hier is geen las.")
    earlier, later = sorted((leg.section for leg in legs), key=list(sketch.sections()).index)
    merge(sketch, kept=earlier, gone=later)


def merge(sketch: Sketch, kept: str, gone: str) -> None:
    sections = sketch.sections()
    lines = sections[kept]
    for line in sections[gone]:
        extend(lines, line)
    sketch.put_lines(kept, lines)
    del sketch.table("track")[gone]
    references.refer_instead(sketch, "track", gone, kept)


def extend(lines: list[Line], new: Line) -> None:
    """Adds a line. It continues an old line if their ends meet and nothing else does there, and else is a branch."""
    for turned in (new, new[::-1]):
        start, *rest = turned
        meeting = [line for line in lines if start in line]
        if len(meeting) != 1 or meeting[0].count(start) != 1:
            continue
        [line] = meeting
        if line[-1] == start:
            line.extend(rest)
            return
        if line[0] == start:
            line[:0] = reversed(rest)
            return
    lines.append(new)


def _pieces(lines: list[Line], cuts: Collection[Node]) -> list[list[Line]]:
    """Breaks the lines at the cuts, and returns the parts in groups that hang together."""
    groups: list[list[Line]] = []
    for line in lines:
        inner_cuts = [place for place, node in enumerate(line[1:-1], 1) if node in cuts]
        for first, last in pairwise([0, *inner_cuts, len(line) - 1]):
            part = line[first : last + 1]
            own = set(part).difference(cuts)
            touched = [group for group in groups if any(not own.isdisjoint(each) for each in group)]
            merged = [each for group in touched for each in group]
            groups = [group for group in groups if group not in touched]
            groups.append([*merged, part])
    return groups


def nearest_section(sketch: Sketch, at: Node) -> str:
    """Returns the section on which a position lies, and refuses a position that is off the track."""
    distances = ((distance(at, each.ends), each.section) for each in sketch.segments())
    far, section = min(distances, default=(math.inf, ""))
    if far > ON_THE_TRACK:
        raise CannotError("That goes on the track.", "Dat komt op het spoor.")
    return section
