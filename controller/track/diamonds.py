"""Finds where the lines of a drawing meet without joining."""

from collections.abc import Iterator, Mapping

from controller.track.elements import Diamond, Passage, Piece
from controller.track.geometry import Node, contacts

_MARGIN = 0.1


def meetings(pieces: list[Piece], passages: Mapping[Node, list[Passage]]) -> Iterator[Diamond]:
    """Sweeps from left to right, so that only pieces in the same columns are compared."""
    beside: list[Piece] = []
    for piece in sorted(pieces, key=lambda piece: piece.box):
        left, top, _, bottom = piece.box
        beside = [other for other in beside if other.box.right + _MARGIN >= left]
        near = [other for other in beside if other.box.top - _MARGIN <= bottom and top <= other.box.bottom + _MARGIN]
        for other in near:
            shared = contacts((piece.west, piece.east), (other.west, other.east))
            apart = [node for node in shared if not _are_joined(piece, other, passages.get(node, []))]
            if apart:
                yield Diamond(apart[0], other, piece, is_overlap=len(shared) > 1)
        beside.append(piece)


def _are_joined(one: Piece, other: Piece, passages: list[Passage]) -> bool:
    """The one leads to the other at this node, or both are legs of the same point."""
    legs = {piece for passage in passages if passage.lies for piece in (passage.one, passage.other)}
    return {one, other} <= legs or any({one, other} == {passage.one, passage.other} for passage in passages)
