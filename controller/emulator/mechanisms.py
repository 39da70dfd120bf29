"""The points, derailers, bridges and barriers of the emulated layout, as things that take time to move."""

from dataclasses import dataclass

from controller.track.elements import Lies, Piece, Point, Step, Way
from controller.track.plan import Plan

_POINT_SECONDS, _BRIDGE_SECONDS = 1.2, 6.0


@dataclass
class Mechanism:
    """Something that travels between two positions. At rest it is at 0, and thrown it is at 1."""

    positions: tuple[str, str]
    seconds: float  # from end to end
    travel: float = 0.0
    goal: float = 0.0
    stuck: bool = False

    @property
    def lies(self) -> str | None:
        """The position that the mechanism is in, or None while it is between the two."""
        return self.positions[int(self.travel)] if self.travel in (0, 1) else None

    @property
    def is_moving(self) -> bool:
        return self.travel != self.goal

    def move(self, seconds: float) -> None:
        reach = seconds / self.seconds
        to_go = self.goal - self.travel
        if abs(to_go) <= reach:
            self.travel = self.goal
        else:
            self.travel += reach if to_go > 0 else -reach


class Mechanisms(dict[str, Mechanism]):
    """All the mechanisms of a plan, by name."""

    def __init__(self, plan: Plan) -> None:
        slow = {*plan.bridges.values(), *plan.barriers}
        for name, positions in plan.mechanisms.items():
            self[name] = Mechanism(positions, _BRIDGE_SECONDS if name in slow else _POINT_SECONDS)
        self._plan = plan
        self._under_way: dict[str, Mechanism] = {}

    def send(self, name: str, goal: float) -> None:
        self[name].goal = goal
        self._under_way[name] = self[name]

    def work(self, seconds: float) -> list[str]:
        """Lets time pass, and names those that moved."""
        self._under_way = {name: each for name, each in self._under_way.items() if each.is_moving}
        moving = [name for name, each in self._under_way.items() if not each.stuck]
        for name in moving:
            self[name].move(seconds)
        return moving

    def lie_so(self, lies: Lies) -> bool:
        return all(self[name].lies == value for name, value in lies.items())

    def onward(self, piece: Piece, way: Way) -> Step | None:
        """Where the blades take a train from the end of this piece, if anywhere."""
        for step in self._plan.onward(piece, way):
            if not step.lies or self.lie_so(step.lies):
                return step
        return None

    def jammed(self, moved: list[str]) -> list[Point]:
        """The points whose halves have just come to lie against each other."""
        points = (self._plan.points[self._plan.blades[name]] for name in moved if name in self._plan.blades)
        return [point for point in points if point.never and self.lie_so(point.never)]

    def is_part_of(self, name: str, piece: Piece) -> bool:
        plan, ends = self._plan, (piece.west, piece.east)
        if plan.blades.get(name) in ends or plan.bridges.get(piece.section) == name:
            return True
        return name in map(plan.derailers.get, ends)
