"""Positions and straight lines on the drawing."""

import math
from typing import NamedTuple

Node = tuple[float, float]
Segment = tuple[Node, Node]

_TOUCHING = 0.01  # in units of the drawing


class Box(NamedTuple):
    """The upright rectangle round something on the drawing."""

    left: float
    top: float
    right: float
    bottom: float


def spell(node: Node) -> str:
    return f"[{round(node[0], 1):g}, {round(node[1], 1):g}]"


def bearing(at: Node, toward: Node) -> float:
    return math.atan2(toward[1] - at[1], toward[0] - at[0])


def angle(at: Node, one: Node, other: Node) -> float:
    """The angle between the lines from `at` to the two others, from 0 to pi."""
    return abs(math.remainder(bearing(at, one) - bearing(at, other), math.tau))


def distance(node: Node, segment: Segment) -> float:
    (x0, y0), (x1, y1) = segment
    part = ((node[0] - x0) * (x1 - x0) + (node[1] - y0) * (y1 - y0)) / math.dist(*segment) ** 2
    part = min(max(part, 0), 1)
    return math.dist(node, (x0 + part * (x1 - x0), y0 + part * (y1 - y0)))


def contacts(one: Segment, other: Segment) -> list[Node]:
    """Where two segments cross or touch. If one runs along the other, these are the ends of what they share."""
    ends = [end for ours, theirs in ((one, other), (other, one)) for end in ours if distance(end, theirs) < _TOUCHING]
    if ends:
        return list(dict.fromkeys(ends))
    before, after = (_side(other, end) for end in one)
    if before * after >= 0 or _side(one, other[0]) * _side(one, other[1]) >= 0:
        return []
    (x0, y0), (x1, y1) = one
    part = before / (before - after)
    return [(x0 + part * (x1 - x0), y0 + part * (y1 - y0))]


def _side(segment: Segment, node: Node) -> float:
    """A number whose sign tells on which side of the segment's line the node lies."""
    (x0, y0), (x1, y1) = segment
    return (x1 - x0) * (node[1] - y0) - (y1 - y0) * (node[0] - x0)
