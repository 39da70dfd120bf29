"""What a builder owns, and how he works each kind of thing."""

from dataclasses import dataclass
from enum import StrEnum


class Board(StrEnum):
    """The kind of board or command station that the builder owns."""

    UNO = "uno"
    NANO = "nano"
    MEGA = "mega"
    PI = "pi"
    Z21 = "z21"
    DCCEX = "dccex"


class More(StrEnum):
    """What is added when an Arduino's pins run out. A Pi always gets chips."""

    CHIPS = "chips"
    BOARDS = "boards"


class Points(StrEnum):
    """What moves the points and derailers."""

    SERVO = "servo"
    COILS = "coils"
    RELAY = "relay"


class Semaphores(StrEnum):
    """What shows the aspects of semaphore signals."""

    SERVO = "servo"
    LEDS = "leds"
    NONE = "none"


class Detectors(StrEnum):
    """What sees the trains."""

    CURRENT = "current"
    OPTICAL = "optical"


@dataclass(frozen=True)
class Kit:
    """The hardware that a builder owns. With a command station, points and signals are always on decoders."""

    board: Board = Board.MEGA
    more: More = More.CHIPS
    points: Points = Points.SERVO
    semaphores: Semaphores = Semaphores.SERVO
    detectors: Detectors = Detectors.CURRENT
    stop_sections: bool = True
    point_contacts: bool = False
    frogs: bool = False
    port: str = ""  # of an Arduino or of DCC-EX; by default, any USB serial port for an Arduino
    host: str = ""  # of a command station

    @property
    def is_command_station(self) -> bool:
        return self.board in (Board.Z21, Board.DCCEX)
