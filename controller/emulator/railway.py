"""The emulated layout. It knows the track and the level of its pins, and nothing of the interlocking."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

from controller.emulator.channels import pin
from controller.emulator.collisions import touched
from controller.emulator.driver import SIGHTING, Drivers
from controller.emulator.mechanisms import Mechanisms
from controller.emulator.roads import Roads
from controller.emulator.supply import SHORT_STOP_SECTIONS, Supply
from controller.emulator.traction import DC, Order
from controller.emulator.train import SPEED, Mode, Train
from controller.track.elements import WAYS, Piece, Run, Signal, Step
from controller.track.plan import SLOW, Plan, feed_of, polarity_of
from firmware_bridge.cause import Cause

STRIDE = 0.25  # how far an ordinary train moves between two looks at the track
YARD = 12.0  # the room in a fiddle yard, beyond a train that has just come wholly into it
_TOO_LATE_SECONDS = 0.3  # no train can stop for a signal that fell less than this ago
_ORDERS = [pin(SLOW, way) for way in WAYS]


@dataclass(frozen=True)
class Accident:
    """What happened, with the sections, signals and mechanisms that had a part in it."""

    what: Cause
    elements: frozenset[str]

    def __str__(self) -> str:
        return self.what


class MastAhead(NamedTuple):
    """The signals at the end of a train's section, and how far its head is from them."""

    mast: list[Signal]
    distance: float


class Railway:
    """Trains on a track plan. They go where the blades and the current take them, and they can crash."""

    def __init__(self, plan: Plan, driven: Collection[str], stop_sections: float = SHORT_STOP_SECTIONS) -> None:
        """`driven` lists the pins that something writes."""
        self.plan = plan
        self.trains: dict[str, Train] = {}
        self.accidents: list[Accident] = []
        self.forced: set[str] = set()  # detectors that read occupied whatever is there
        self.dropped: set[str] = set()  # detectors that read clear whatever is there, as under dirty wheels
        self.on_accident: Callable[[Cause], None] = lambda _: None
        self.orders: dict[int, Order] = {}  # what the rails tell each locomotive, by its address
        self.passed_at_stop: list[str] = []  # the signals that a locomotive with no driver has run past
        self.time = 0.0  # it passes only while something moves
        self._fell_at: dict[str, float] = {}  # when a pin of each element last went off
        self.mechanisms = Mechanisms(plan)
        self._feeds = {name: name.removesuffix("=on") for name in driven if name.startswith("feed.")}
        self.supply = Supply(plan, self._feeds.values(), stop_sections)
        self._levels = dict.fromkeys(driven, False)
        self._roads = Roads(plan, self.mechanisms, self._levels)
        self.drivers = Drivers(plan, self._levels, self.mechanisms, self.supply, self._roads)
        self._motors = {pin(name, positions[1]): name for name, positions in plan.mechanisms.items()}
        self._relays = {pin(polarity_of(section), "reverse"): section for section in plan.reversing}
        self.supply.is_reversed |= {section: False for name, section in self._relays.items() if name in driven}
        self.contacts = {pin(name, positions[0]) for name, positions in plan.mechanisms.items()}  # the ones now made

    def set_output(self, name: str, level: bool) -> None:
        if name in _ORDERS and level and not self._levels.get(name):
            for train in self.trains.values():
                if train.mode is not Mode.AWAITS_ORDER:
                    train.bearing = train.way
        if self._levels.get(name) and not level:
            self._fell_at[name.partition("=")[0]] = self.time
        self._levels[name] = level
        if name in self._motors:
            self.mechanisms.send(self._motors[name], float(level))
        elif name in self._feeds:
            self.supply.feeds[self._feeds[name]] = level
        elif name in self._relays:
            self.supply.is_reversed[self._relays[name]] = level
            for train in self.trains.values():
                self._check_gaps(train)

    def occupied(self) -> set[str]:
        """The sections in which a detector that needs no current would see something."""
        return self.forced.union(*(train.sections for train in self.trains.values())) - self.dropped

    def where(self, train: Train) -> str:
        """The section under the train's head, or the neighbour that it has reached."""
        if not train.pieces:
            return self.plan.neighbours[train.at or (0, 0)]
        piece = train.pieces[-1]
        return piece.section if train.to_go >= 0 else self.plan.neighbours[piece.end(train.way)]

    def is_set(self, run: Run) -> bool:
        return self.mechanisms.lie_so(run.lies)

    def end_ahead(self, train: Train) -> tuple[Piece, float]:
        """The piece from which the train's head will leave its section, as the blades lie, and the distance to go."""
        piece, distance = train.pieces[-1], train.to_go
        while (step := self.mechanisms.onward(piece, train.way)) and step.piece.section == piece.section:
            if step.piece in train.pieces:  # the section is a ring
                break
            piece, distance = step.piece, distance + step.piece.length
        return piece, distance

    def signal_ahead(self, train: Train) -> MastAhead | None:
        piece, distance = self.end_ahead(train)
        mast = self.plan.masts.get((piece.end(train.way), piece.section))
        return MastAhead(mast, distance) if mast else None

    def advance(self, seconds: float) -> bool:
        """Lets time pass, no more than a train needs for one stride. Says whether anything moved."""
        self.time += seconds
        moved = self.work_mechanisms(seconds)
        moved |= self.run_trains(min(SPEED * seconds, STRIDE))
        for train in self.trains.values():
            if train.motor:
                moved |= self._haul(train, seconds)
        return moved

    def work_mechanisms(self, seconds: float) -> bool:
        """Lets the mechanisms travel for this long, and says whether any moved."""
        moved = self.mechanisms.work(seconds)
        for name in moved:
            mechanism = self.mechanisms[name]
            self.contacts -= {pin(name, value) for value in mechanism.positions}
            if mechanism.lies:
                self.contacts.add(pin(name, mechanism.lies))
            for train in self.trains.values():
                if any(self.mechanisms.is_part_of(name, piece) for piece in train.pieces):
                    self._wreck(
                        Cause(f"{name} moved under train {train.name}", f"{name} bewoog onder trein {train.name}"),
                        [train],
                        name,
                    )
        for point in self.mechanisms.jammed(moved):
            self.report(
                Cause(
                    f"the halves of {point.id} jammed against each other",
                    f"de helften van {point.id} liepen tegen elkaar vast",
                ),
                *point.halves,
            )
        return bool(moved)

    def run_trains(self, distance: float) -> bool:
        """Moves each train that has a driver, an ordinary one by this distance. Says whether any moved."""
        moved = False
        for train in self.trains.values():
            if train.mode is Mode.AWAITS_ORDER and self.drivers.have_order(train.bearing):
                train.mode = Mode.ORDER
            if train.mode is Mode.ORDER and not self.drivers.have_order(train.bearing):
                train.mode, train.driving = Mode.AFTER_ORDER, False
            if train.driving and not (train.motor or train.wrecked or train.mode is Mode.AWAITS_ORDER):
                stride = distance * train.stock.pace / (2 if train.on_sight else 1)
                moved |= self._run(train, stride) if train.pieces else self._set_out(train, stride)
        return moved

    def slide(self, train: Train, distance: float) -> None:
        """Carries a train on at once, whatever the signals and feeds say."""
        while distance > 0 and train.pieces and not train.wrecked:
            if self._is_running_out(train):
                train.advance(distance)
                return
            stride = min(distance, STRIDE, train.to_go) if train.to_go > 0 else 0
            if not self._move(train, stride):
                return
            distance -= stride

    def report(self, what: Cause, *elements: str) -> None:
        """Records an accident."""
        self.accidents.append(Accident(what, frozenset(elements)))
        self.on_accident(what)

    def _others(self, train: Train) -> list[Train]:
        return [other for other in self.trains.values() if other is not train]

    def _is_running_out(self, train: Train) -> bool:
        """The train's head has reached a neighbour, and its tail is still on our track."""
        return train.to_go <= 0 and train.pieces[-1].end(train.way) in self.plan.neighbours

    def _exit_mast(self, train: Train) -> list[Signal]:
        """The signals before a train that waits to leave a neighbour."""
        return self.plan.masts[train.at or (0, 0), None]

    def _haul(self, train: Train, seconds: float) -> bool:
        """Moves a train as the rails tell its motor."""
        motor = train.motor
        if not motor or train.wrecked:
            return False
        order = self.orders.get(motor.address, Order())
        head_is_forward = train.way == "east" if motor.address == DC else motor.head_is_front
        is_toward_head = order.forward == head_is_forward
        if order.step and not (is_toward_head or motor.speed):
            train.turn()
            is_toward_head = True
        has_current = self.supply.reaches_locomotive(train) if train.pieces else self.supply.main_is_live
        distance = motor.work(order, is_toward_head, has_current, seconds)
        if not train.pieces:
            self._haul_in_yard(train, distance)
        else:
            train.depth = 0
            self.slide(train, distance)
        return distance > 0

    def _haul_in_yard(self, train: Train, distance: float) -> None:
        if not train.is_waiting_to_leave(self.plan):
            train.depth += distance
            if train.depth > YARD:
                self._wreck(
                    Cause(
                        f"train {train.name} ran off the end of the yard at {self.where(train)}",
                        f"trein {train.name} reed te {self.where(train)} van het einde van het opstelspoor af",
                    ),
                    [train],
                )
            return
        train.depth -= distance
        if train.depth < 0:
            mast = self._exit_mast(train)
            if not self.drivers.is_off(mast):
                self._overrun(train, mast[0])
            train.enter(self.plan.meeting[mast[0].node][0], train.way)

    def _overrun(self, train: Train, signal: Signal) -> None:
        """Notes that a train has passed a signal at stop. One that fell right in front of it is not counted."""
        train.overran = signal.id
        if train.motor and self.time - self._fell_at.get(signal.id, -math.inf) > _TOO_LATE_SECONDS:
            self.passed_at_stop.append(signal.id)

    def _run(self, train: Train, distance: float) -> bool:
        """Runs a train on our track as far as its current, its flywheel and its driver allow. Says whether it moved."""
        if self.supply.reaches_locomotive(train):
            momentum = 0 if train.by_hand else train.stock.run_on
        elif train.momentum > 0:
            distance = min(distance, train.momentum)
            momentum = train.momentum - distance
        else:
            return False
        if self._is_running_out(train):
            train.advance(distance)
            moved = True
        elif self.drivers.has_arrived(train):
            train.driving = moved = False
        else:
            moved = not self.drivers.must_wait(train, self._others(train)) and self._move(train, distance)
        train.momentum = momentum if moved else 0
        return moved

    def _move(self, train: Train, distance: float) -> bool:
        """Moves the head along its piece, or else onto the next, and looks for accidents. Says whether it moved."""
        to_go, start = train.to_go, train.head
        if to_go > 0:
            train.advance(min(distance, to_go))
            if to_go <= distance:
                train.head = train.pieces[-1].length
        elif self._cross(train):
            start = 0
        else:
            return False
        if not train.by_hand:
            self._check_roads(train)
        if len(self.trains) > 1:
            self._check_collision(train, start)
        return True

    def _check_roads(self, train: Train) -> None:
        for road in self._roads.open_under(train):
            if self.drivers.take_time or self.supply.is_live(feed_of(road)):
                what = Cause(
                    f"train {train.name} ran over the open {road}",
                    f"trein {train.name} reed over de open overweg {road}",
                )
                self._wreck(what, [train], road)

    def _check_collision(self, train: Train, start: float) -> None:
        """Looks for another train on the stretch that the head has just swept, from `start` on its piece."""
        piece = train.pieces[-1]
        swept = (piece, piece.at(train.way, start), piece.at(train.way, train.head))
        if other := touched([swept], self._others(train)):
            what = Cause(
                f"train {train.name} ran into train {other.name} in {self.where(train)}",
                f"trein {train.name} reed in {self.where(train)} op trein {other.name}",
            )
            self._wreck(what, [train, other])

    def _set_out(self, train: Train, distance: float) -> bool:
        """Brings a train from a neighbour onto our track if it may come. Says whether it is under way."""
        mast = self._exit_mast(train) if train.is_waiting_to_leave(self.plan) else None
        if not mast or not (self.supply.main_is_live and self.supply.is_live(feed_of(mast[0].id))):
            train.hesitated = 0
            return False
        if self.drivers.obey(mast) and not self.drivers.is_off(mast):
            train.hesitated = 0
            return False
        if feed_of(mast[0].id) not in self.supply.feeds and train.hesitated < SIGHTING:
            train.hesitated += distance  # with no stop section, a person sees the signal and then turns the knob
            return True
        train.enter(self.plan.meeting[mast[0].node][0], train.way)
        train.mode = Mode.SIGNALS
        return True

    def _cross(self, train: Train) -> bool:
        """Takes the head from one piece to the next, as the blades lie."""
        piece = train.pieces[-1]
        step = self.mechanisms.onward(piece, train.way)
        hazard = self._hazard(train, step)
        if (hazard and train.on_sight) or (step and self._stops_short_of_a_train(train, step)):
            return False
        if hazard:
            self._wreck(hazard.what, [train], *hazard.elements)
            return False
        if not step:
            self._wreck(
                Cause(f"train {train.name} ran into a buffer", f"trein {train.name} reed op een stootjuk"), [train]
            )
            return False
        if mast := self.plan.masts.get((piece.end(train.way), piece.section)):
            self._pass(train, mast)
        if step.piece.section not in train.sections:
            self._come_into(train, step.piece.section)
        train.enter(step.piece, step.way)
        self._check_gaps(train)
        return True

    def _pass(self, train: Train, mast: list[Signal]) -> None:
        """The mast that a train passes decides on what authority it goes on."""
        drivers = self.drivers
        if not drivers.is_off(mast):
            if drivers.have_order(train.bearing):
                train.mode = Mode.ORDER
            else:
                self._overrun(train, mast[0])
        elif train.mode is not Mode.ORDER:
            if drivers.admits_on_sight(mast):
                train.mode = Mode.SIGHT
            elif mast[0].main:
                train.mode = Mode.SIGNALS

    def _come_into(self, train: Train, section: str) -> None:
        """A driver who has seen another train called on to his own minds it, for as long as he is in that section."""
        if train.joined_in == section:
            train.joined_in = None
        if train.on_sight:
            for other in self._others(train):
                if section in other.sections:
                    other.joined_in = section

    def _stops_short_of_a_train(self, train: Train, step: Step) -> bool:
        """Once its order has ended, a driver does not go on into a section that has a train in it."""
        section = step.piece.section
        if train.mode is not Mode.AFTER_ORDER or section == train.pieces[-1].section:
            return False
        return any(section in each.sections for each in self.trains.values())

    def _hazard(self, train: Train, step: Step | None) -> Accident | None:
        """The accident that a train would have if it went on here."""
        plan, mechanisms = self.plan, self.mechanisms
        node = train.pieces[-1].end(train.way)
        derails_at = None
        if node in plan.points and not step:
            derails_at = plan.points[node].id
        elif node in plan.derailers and mechanisms[plan.derailers[node]].lies != "off":
            derails_at = plan.derailers[node]
        if derails_at:
            what = Cause(
                f"train {train.name} derailed at {derails_at}", f"trein {train.name} ontspoorde bij {derails_at}"
            )
            return Accident(what, frozenset([derails_at]))
        bridge = plan.bridges.get(step.piece.section) if step else None
        if bridge and mechanisms[bridge].lies != "closed":
            what = Cause(f"train {train.name} ran into the open {bridge}", f"trein {train.name} reed de open brug in")
            return Accident(what, frozenset([bridge]))
        return None

    def _check_gaps(self, train: Train) -> None:
        """Wrecks a train that shorts a reversing section's gap, unless it overran a signal: no relay follows that."""
        if not train.overran and (section := self.supply.shorted_by(train)):
            self._wreck(
                Cause(
                    f"train {train.name} shorted the gap of {section}",
                    f"trein {train.name} maakte sluiting over de scheiding van {section}",
                ),
                [train],
                polarity_of(section),
            )

    def _wreck(self, what: Cause, trains: list[Train], *mechanisms: str) -> None:
        is_new = not trains[0].wrecked
        elements = list(mechanisms)
        for train in trains:
            train.wrecked = True
            elements += train.sections
            if train.overran:
                elements.append(train.overran)
        if is_new:
            self.report(what, *elements)
