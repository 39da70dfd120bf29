"""The emulated layout. It knows the track plan and the level of its pins, and nothing of the interlocking."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from controller.emulator.channels import pin
from controller.emulator.train import SPEED, Mode, Train
from controller.plan import MAIN_FEED, SLOW, WAYS, Node, Piece, Plan, Run, Signal, Way, feed_of, opposite

STRIDE = 0.25  # the furthest that a train moves between two looks at the track
_STOP_SECTION = 2.0
_GAP = 1.0  # that a driver on sight leaves, and that any driver leaves at the end of his section
_POINT_SECONDS, _BRIDGE_SECONDS = 1.2, 6.0


@dataclass
class Mechanism:
    seconds: float
    travel: float = 0.0  # from 0 at rest to 1
    stuck: bool = False


class Railway:
    def __init__(self, plan: Plan, driven: Collection[str]) -> None:
        """`driven` lists the pins that something writes."""
        self.plan = plan
        self.trains: dict[str, Train] = {}
        self.accidents: list[str] = []
        self.forced: set[str] = set()  # detectors that read occupied whatever is there
        self.dropped: set[str] = set()  # and that read clear, as under dirty wheels
        self.drivers_watch = True  # without it, only the feeds stop a train
        self.on_accident: Callable[[str], None] = lambda _: None
        self.mechanisms = {
            name: Mechanism(_BRIDGE_SECONDS if name in (*plan.bridges.values(), *plan.barriers) else _POINT_SECONDS)
            for name in plan.mechanisms
        }
        self._levels = dict.fromkeys(driven, False)
        self._contacts = {pin(name, positions[0]) for name, positions in plan.mechanisms.items()}
        self._motors = {pin(name, positions[1]): name for name, positions in plan.mechanisms.items()}
        self._told: dict[str, float] = {}  # the mechanisms that have somewhere to go

    def set_output(self, name: str, level: bool) -> None:
        self._levels[name] = level
        if name in self._motors:
            self._told[self._motors[name]] = float(level)

    def active_inputs(self) -> set[str]:
        occupied = self.forced.union(*(train.sections for train in self.trains.values())) - self.dropped
        return occupied | self._contacts

    def where(self, train: Train) -> str:
        """The section under its head, or the neighbour that it has reached."""
        if train.pieces and train.to_go >= 0:
            return train.pieces[-1].section
        return self.plan.neighbours[train.pieces[-1].end(train.way) if train.pieces else train.at or (0, 0)]

    def is_set(self, run: Run) -> bool:
        return all(self._lies(name) == value for name, value in run.lies.items())

    def advance(self, seconds: float) -> bool:
        """Lets time pass, no more than a train needs for one stride. Says whether anything moved."""
        return self.work_mechanisms(seconds) | self.run_trains(min(SPEED * seconds, STRIDE))

    def work_mechanisms(self, seconds: float) -> bool:
        moved = False
        for name, goal in list(self._told.items()):
            mechanism = self.mechanisms[name]
            if mechanism.travel == goal:
                del self._told[name]
            if mechanism.travel == goal or mechanism.stuck:
                continue
            most = seconds / mechanism.seconds
            rest = goal - mechanism.travel
            mechanism.travel = goal if abs(rest) <= most else mechanism.travel + (most if rest > 0 else -most)
            moved = True
            self._contacts -= {pin(name, value) for value in self.plan.mechanisms[name]}
            if lies := self._lies(name):
                self._contacts.add(pin(name, lies))
            for train in self.trains.values():
                if any(self._is_part_of(name, piece) for piece in train.pieces):
                    self._wreck(train, f"{name} moved under train {train.name}")
        return moved

    def run_trains(self, distance: float) -> bool:
        moved = False
        for train in self.trains.values():
            if train.mode is Mode.AWAITS_ORDER and self._order(train.way):
                train.mode = Mode.ORDER
            if train.mode is Mode.ORDER and not self._order(train.way):
                train.mode, train.driving = Mode.AFTER_ORDER, False
            if train.driving and not (train.wrecked or train.mode is Mode.AWAITS_ORDER) and self._live(MAIN_FEED):
                moved |= self._run(train, distance / 2 if train.on_sight else distance)
        return moved

    def _run(self, train: Train, distance: float) -> bool:
        if not train.pieces:
            return self._set_out(train)
        piece = train.pieces[-1]
        node, to_go = piece.end(train.way), train.to_go
        if to_go <= 0 and node in self.plan.neighbours:
            train.advance(distance)
            return True
        if not self._has_power(train, piece) or self._must_stop(train, node):
            return False
        if to_go > 0:
            train.advance(min(distance, to_go))
            if to_go <= distance:
                train.head = piece.length
        elif not self._cross(train, node):
            return False
        for other in self.trains.values():
            if other is not train and self._clearance(train, other) <= 0:
                other.wrecked = True
                self._wreck(train, f"train {train.name} ran into train {other.name} in {self.where(train)}")
        return True

    def _set_out(self, train: Train) -> bool:
        mast = self.plan.masts.get((train.at or (0, 0), train.way))
        if not mast or not self._live(feed_of(mast[0].id)) or (self.drivers_watch and not self._is_off(mast)):
            return False
        train.pieces, train.head = self.plan.leaving(mast[0].node, train.way)[:1], 0.0
        train.mode = Mode.SIGNALS
        return True

    def _has_power(self, train: Train, piece: Piece) -> bool:
        """The locomotive is at the head."""
        behind = self.plan.masts.get((piece.end(opposite(train.way)), opposite(train.way)))
        ahead = self.plan.masts.get((piece.end(train.way), train.way))
        feeds = [feed_of(piece.section)]
        if ahead and train.to_go <= _STOP_SECTION:
            feeds.append(feed_of(ahead[0].id))
        if behind and train.head <= _STOP_SECTION and not train.by_hand and self.plan.approach(behind[0]):
            feeds.append(feed_of(behind[0].id))
        return all(map(self._live, feeds))

    def _must_stop(self, train: Train, node: Node) -> bool:
        """What the driver sees, or was told."""
        section = train.pieces[-1].section
        onward = self.plan.leaving(node, train.way)
        if train.to_go <= _GAP and all(piece.section != section for piece in onward):
            at_buffer = not onward and node not in self.plan.neighbours
            if at_buffer or section == train.goal:
                train.driving = False
                return True
        careful = train.on_sight or any(map(self._order, WAYS))
        others = (other for other in self.trains.values() if other is not train and careful)
        if any(self._clearance(train, other) <= _GAP for other in others):
            return True
        mast = self.plan.masts.get((node, train.way))
        if not mast or train.to_go > _STOP_SECTION or self._is_off(mast) or self._order(train.way):
            return False
        return self.drivers_watch or train.by_hand or self._order(opposite(train.way))

    def _cross(self, train: Train, node: Node) -> bool:
        """Takes the head from one piece to the next, as the blades lie."""
        onward = self._onward(train.pieces[-1], train.way)
        danger = self._danger(train.pieces[-1], node, onward)
        entering = onward is not None and onward.section != train.pieces[-1].section
        if train.mode is Mode.AFTER_ORDER and onward and entering:
            danger = danger or next((t.name for t in self.trains.values() if onward.section in t.sections), None)
        if danger and train.on_sight:
            return False
        if danger or not onward:
            self._wreck(train, f"train {train.name} {danger}")
            return False
        mast = self.plan.masts.get((node, train.way))
        if mast and not self._is_off(mast) and self._order(train.way):
            train.mode = Mode.ORDER
        elif mast and mast[0].main and self._is_off(mast) and train.mode is not Mode.ORDER:
            train.mode = Mode.SIGHT if any(self._levels.get(pin(s.id, "sight")) for s in mast) else Mode.SIGNALS
        train.pieces.append(onward)
        train.head = 0.0
        return True

    def _onward(self, piece: Piece, way: Way) -> Piece | None:
        choices = self.plan.leaving(piece.end(way), way)
        if len(choices) == 2:
            point = self.plan.points[piece.end(way)]
            return point.legs.get(self._lies(point.id) or "")
        return choices[0] if choices else None

    def _danger(self, piece: Piece, node: Node, onward: Piece | None) -> str | None:
        if (point := self.plan.points.get(node)) and point.legs.get(self._lies(point.id) or "") not in (
            {piece, onward} - {None}
        ):
            return f"derailed at {point.id}"
        if (derailer := self.plan.derailers.get(node)) and self._lies(derailer) != "off":
            return f"derailed at {derailer}"
        if onward and (bridge := self.plan.bridges.get(onward.section)) and self._lies(bridge) != "closed":
            return f"ran into the open {bridge}"
        return None

    def _clearance(self, train: Train, other: Train) -> float:
        """How far the other train is ahead of this one's head, looking a little way beyond its piece."""
        piece: Piece | None = train.pieces[-1]
        offset = -train.head
        while piece and offset <= _GAP:
            if piece in other.pieces:
                west, east = other.span(piece)
                near, far = (west, east) if train.way == "east" else (piece.length - east, piece.length - west)
                if far + offset >= 0:
                    return near + offset
            offset += piece.length
            piece = self._onward(piece, train.way)
        return float("inf")

    def _is_part_of(self, movable: str, piece: Piece) -> bool:
        plan, ends = self.plan, (piece.west, piece.east)
        points = (plan.points[node].id for node in ends if node in plan.points)
        return movable in (plan.bridges.get(piece.section), *map(plan.derailers.get, ends), *points)

    def _lies(self, name: str) -> str | None:
        travel = self.mechanisms[name].travel
        return self.plan.mechanisms[name][int(travel)] if travel in (0, 1) else None

    def _live(self, feed: str) -> bool:
        return self._levels.get(pin(feed, "on"), True)

    def _order(self, way: Way) -> bool:
        return self._levels.get(pin(SLOW, way), False)

    def _is_off(self, mast: list[Signal]) -> bool:
        return any(self._levels.get(pin(s.id, aspect)) for s in mast for aspect in ("proceed", "caution", "sight"))

    def _wreck(self, train: Train, what: str) -> None:
        if not train.wrecked:
            train.wrecked = True
            self.accidents.append(what)
            self.on_accident(what)
