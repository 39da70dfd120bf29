"""The roads that cross the track: where they lie, and whether they are shut."""

from collections.abc import Mapping

from controller.emulator.channels import SHUT, pin
from controller.emulator.mechanisms import Mechanisms
from controller.emulator.train import Train
from controller.track.elements import Piece
from controller.track.geometry import Node, distance
from controller.track.plan import Plan


class Roads:
    """The level crossings of the layout. An aki is shut while it flashes, and barriers once they are down."""

    def __init__(self, plan: Plan, mechanisms: Mechanisms, levels: Mapping[str, bool]) -> None:
        self._plan, self._mechanisms, self._levels = plan, mechanisms, levels
        self._on: dict[Piece, list[tuple[str, float]]] = {}  # each road's name, and its distance from the west end
        for name, road in plan.roads.items():
            for section in road.sections:
                piece = min(plan.sections[section], key=lambda each: distance(road.at, (each.west, each.east)))
                self._on.setdefault(piece, []).append((name, _nearest_along(piece, road.at)))

    def is_shut(self, name: str) -> bool:
        kind = self._plan.roads[name].kind
        if kind == "barriers":
            return self._mechanisms[name].lies == "closed"
        return self._levels.get(pin(name, SHUT[kind]), False)

    def ahead(self, train: Train, within: float) -> list[str]:
        """The roads that the train's head is about to reach."""
        piece = train.pieces[-1]
        places = ((name, at if train.way == "east" else piece.length - at) for name, at in self._on.get(piece, ()))
        return [name for name, at in places if 0 <= at - train.head <= within]

    def open_under(self, train: Train) -> list[str]:
        return [
            name
            for piece in train.pieces
            for name, at in self._on.get(piece, ())
            if train.span(piece)[0] < at < train.span(piece)[1] and not self.is_shut(name)
        ]


def _nearest_along(piece: Piece, to: Node) -> float:
    """How far from its west end the piece comes nearest to a place on the drawing."""
    (x0, y0), (x1, y1) = piece.west, piece.east
    part = ((to[0] - x0) * (x1 - x0) + (to[1] - y0) * (y1 - y0)) / piece.length**2
    return min(max(part, 0), 1) * piece.length
