"""Finds trains that touch, from where they are on the drawing. It asks the plan nothing, so it can prove it wrong."""

from collections.abc import Iterable, Sequence

from controller.emulator.train import Train
from controller.track.elements import Piece
from controller.track.geometry import Node

_HAIR = 1e-6

Stretch = tuple[Piece, Node, Node]  # a part of a piece


def touched(stretches: Sequence[Stretch], trains: Iterable[Train]) -> Train | None:
    """The first of these trains that lies on or across one of these stretches."""
    for train in trains:
        for piece in train.pieces:
            for ours, start, end in stretches:
                if _are_near(ours, piece) and _are_level(ours, piece) and _meet(start, end, *train.stretch(piece)):
                    return train
    return None


def _are_near(one: Piece, other: Piece) -> bool:
    """The boxes around the two pieces overlap."""
    left, top, right, bottom = one.box
    its_left, its_top, its_right, its_bottom = other.box
    return left <= its_right and its_left <= right and top <= its_bottom and its_top <= bottom


def _are_level(one: Piece, other: Piece) -> bool:
    """A section passes above another only where they cross, and not where the one leads to the other."""
    is_above = one is not other and (one.section in other.over or other.section in one.over)
    return not is_above or not {one.west, one.east}.isdisjoint((other.west, other.east))


def _meet(a: Node, b: Node, c: Node, d: Node) -> bool:
    """The line from a to b has a place in common with the one from c to d."""
    for axis in (0, 1):
        if (
            min(a[axis], b[axis]) > max(c[axis], d[axis]) + _HAIR
            or min(c[axis], d[axis]) > max(a[axis], b[axis]) + _HAIR
        ):
            return False
    return _turn(a, b, c) * _turn(a, b, d) <= 0 and _turn(c, d, a) * _turn(c, d, b) <= 0


def _turn(a: Node, b: Node, c: Node) -> int:
    """Going from a by b to c, this is 1 for a turn one way, -1 for the other, and 0 for none."""
    area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    if abs(area) < _HAIR:
        return 0
    return 1 if area > 0 else -1
