"""A train: where it lies on the track, and what its driver has been told."""

from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import count

from controller.emulator.stock import Stock
from controller.emulator.traction import Motor
from controller.track.elements import Piece, Way, opposite
from controller.track.geometry import Node
from controller.track.plan import Plan

_SERIALS = count(1)
SPEED = 6.0  # units of the drawing a second


class Mode(Enum):
    """On what authority a train runs."""

    SIGNALS = auto()
    SIGHT = auto()  # admitted on sight by a signal
    HAND = auto()  # put down or turned by a person
    AWAITS_ORDER = auto()  # told to shunt, but the order has not yet reached the pins
    ORDER = auto()
    AFTER_ORDER = auto()  # its order has ended, and it has passed no signal since


@dataclass(eq=False)
class Train:
    """One train on the emulated layout."""

    name: str
    way: Way  # of its head
    stock: Stock
    pieces: list[Piece] = field(default_factory=list)  # from tail to head; none while it is wholly at a neighbour
    head: float = 0.0  # how far along the last piece; more than its length once into a neighbour
    at: Node | None = None  # the neighbour where it stands, while it has no pieces
    driving: bool = False
    goal: str | None = None
    mode: Mode = Mode.SIGNALS
    wrecked: bool = False
    momentum: float = 0.0  # how far it would run on if the current failed now
    hesitated: float = 0.0  # how far it could have run while its driver was making up his mind
    overran: str | None = None  # the last signal that it passed at stop without an order
    joined_in: str | None = None  # the section in which another train has come up to it on sight
    motor: Motor | None = None  # with one it has no driver, and obeys only what the rails tell it
    depth: float = 0.0  # how far beyond our track a train with a motor stands in a fiddle yard

    def __post_init__(self) -> None:
        self.serial = next(_SERIALS)  # tells it from an earlier train of the same name
        self.ways: dict[Piece, Way] = {}  # across the gap of a reversing section, these are not all the same
        self.bearing = self.way  # its way where it stood when the last order was given

    @property
    def length(self) -> float:
        return self.stock.length

    @property
    def by_hand(self) -> bool:
        """A person has the throttle, looks at the signals, and eases it over dead stop sections met from behind."""
        return self.mode is not Mode.SIGNALS and not self.motor

    @property
    def on_sight(self) -> bool:
        return self.mode not in (Mode.SIGNALS, Mode.HAND) and not self.motor

    def is_waiting_to_leave(self, plan: Plan) -> bool:
        """The train faces a neighbour's exit signal, as against having arrived at that neighbour."""
        mast = None if self.pieces or self.at is None else plan.masts.get((self.at, None))
        return mast is not None and mast[0].way == self.way

    @property
    def sections(self) -> set[str]:
        return {piece.section for piece in self.pieces}

    @property
    def to_go(self) -> float:
        """The distance from the head to the end of the piece under it."""
        return self.pieces[-1].length - self.head

    @property
    def tail(self) -> float:
        """How far along the first piece the tail is. This is negative while the train comes out of a neighbour."""
        return self.head + sum(piece.length for piece in self.pieces[:-1]) - self.length

    def span(self, piece: Piece) -> tuple[float, float]:
        """The stretch of one of its pieces that it covers, measured from the west end."""
        start = max(self.tail, 0) if piece is self.pieces[0] else 0
        end = min(self.head, piece.length) if piece is self.pieces[-1] else piece.length
        return (start, end) if self.ways[piece] == "east" else (piece.length - end, piece.length - start)

    def stretch(self, piece: Piece) -> tuple[Node, Node]:
        """The stretch of one of its pieces that it covers, as two places on the drawing."""
        west, east = self.span(piece)
        return piece.at("east", west), piece.at("east", east)

    def enter(self, piece: Piece, way: Way) -> None:
        self.pieces.append(piece)
        self.ways[piece], self.way, self.head = way, way, 0.0

    def locomotive(self) -> tuple[Piece, float] | None:
        """The piece where the locomotive picks up current, and how far from its west end. None at a neighbour."""
        piece, along = (self.pieces[0], self.tail) if self.stock.pushed else (self.pieces[-1], self.head)
        if not 0 <= along <= piece.length:
            return None
        return piece, along if self.ways[piece] == "east" else piece.length - along

    def advance(self, distance: float) -> None:
        self.head += distance
        while self.pieces and self.tail >= self.pieces[0].length:
            left = self.pieces.pop(0)
            if not self.pieces:
                self.at, self.driving = left.end(self.way), False

    def turn(self) -> None:
        if self.pieces:
            self.head = self.pieces[0].length - self.tail
            self.pieces.reverse()
        self.ways = {piece: opposite(self.ways[piece]) for piece in self.pieces}
        self.way = self.ways[self.pieces[-1]] if self.pieces else opposite(self.way)
        self.bearing = opposite(self.bearing)
        if self.motor:
            self.motor.head_is_front = not self.motor.head_is_front

    def outline(self) -> list[Node]:
        """The train's line on the drawing, from tail to head."""
        if not self.pieces:
            return []
        first, last = self.pieces[0], self.pieces[-1]
        corners = [piece.end(self.ways[piece]) for piece in self.pieces[:-1]]
        line = [first.at(self.ways[first], self.tail), *corners, last.at(self.way, self.head)]
        return [(round(x, 2), round(y, 2)) for x, y in line]
