"""What a person does to the emulated layout: put trains on it, drive them, and break things."""

from collections.abc import Callable
from dataclasses import replace

from controller.emulator.collisions import touched
from controller.emulator.railway import Railway
from controller.emulator.stock import Stock
from controller.emulator.traction import Motor
from controller.emulator.train import Mode, Train
from controller.files.problems import InputError, unknown
from controller.track.elements import Course
from controller.track.heading import way_toward

MOST_TRAINS = 100
_IN_THE_YARD = 2.0  # a train is put down this far before a neighbour's exit signal
_SLIDE = 0.5  # a train slides this far past the signal, which is enough for the locomotive to find current again


class Hands:
    """A person at the layout. `stock` gives each train that he takes from the shelf."""

    def __init__(self, railway: Railway, stock: Callable[[], Stock]) -> None:
        self._railway, self._plan = railway, railway.plan
        self._stock = stock
        self._next: Stock | None = None
        self.motorised: dict[str, tuple[Stock, Motor]] = {}  # the trains that have no driver, by their names

    def next_stock(self) -> Stock:
        """The train that he will take next."""
        self._next = self._next or self._stock()
        return self._next

    def put_back(self) -> None:
        """Returns the next train to the shelf, so that he takes another."""
        self._next = None

    def train(self, name: str) -> Train:
        if name not in self._railway.trains:
            raise InputError(unknown("train", name, self._railway.trains))
        return self._railway.trains[name]

    def where(self, name: str) -> str:
        return self._railway.where(self.train(name))

    def bring(self, name: str, neighbour: str) -> None:
        """Puts a train at the neighbour's exit signal."""
        exit_signal = next(each for each in self._plan.signals if not each.approach and each.name == neighbour)
        stock, motor = self._from_the_shelf(name)
        self._add(Train(name, exit_signal.way, stock, at=exit_signal.node, motor=motor, depth=_IN_THE_YARD))

    def place(self, name: str, section: str, toward: str) -> None:
        """Puts a train in the middle of a section, cut short if it would not fit."""
        way = way_toward(self._plan, section, toward)
        if not (runs := self._plan.runs(section, way)):
            raise InputError(f"{section} is a ring with no joint; divide it into two sections")
        pieces = list(max(runs, key=self._railway.is_set).pieces)
        room = sum(piece.length for piece in pieces)
        stock, motor = self._from_the_shelf(name)
        stock = replace(stock, length=min(stock.length, room if motor else room / 2))
        train = Train(name, way, stock, mode=Mode.HAND, motor=motor)
        train.enter(pieces[0], way)
        ahead = (room + train.length) / 2
        for piece in pieces[1:]:
            if ahead > train.pieces[-1].length:
                ahead -= train.pieces[-1].length
                train.enter(piece, way)
        train.advance(ahead)
        for other in self._railway.trains.values():
            if section in other.sections:
                raise InputError(f"train {other.name} already stands in {section}")
        stretches = [(piece, *train.stretch(piece)) for piece in train.pieces]
        if across := touched(stretches, self._railway.trains.values()):
            raise InputError(f"train {across.name} stands across {section}")
        self._add(train)

    def remove(self, name: str) -> None:
        del self._railway.trains[self.train(name).name]

    def drive(self, name: str, goal: str | None) -> None:
        train = self.train(name)
        train.driving, train.goal = True, goal
        if train.mode is Mode.AWAITS_ORDER:
            train.mode = Mode.AFTER_ORDER

    def shunt(self, name: str, goal: str, start: Course) -> None:
        """Drives a train on the order that has just been given, turning it first if it faces away from `start`."""
        train = self.train(name)
        if any(train.ways[piece] != start.way for piece in train.pieces if piece.section == start.section):
            train.turn()
        train.bearing = start.way
        self.drive(name, goal)
        train.mode = Mode.AWAITS_ORDER

    def turn(self, name: str) -> None:
        train = self.train(name)
        if not train.pieces:
            self.bring(name, self.where(name))
        else:
            train.turn()
            train.driving = False
            train.mode = Mode.AFTER_ORDER if train.on_sight else Mode.HAND

    def slide(self, name: str) -> None:
        """Lets a train slide just past the signal at the end of its section."""
        train = self.train(name)
        ahead = self._railway.signal_ahead(train) if train.pieces else None
        if not ahead:
            raise InputError(f"train {name} is at {self.where(name)}, and faces none of our signals there")
        self._railway.slide(train, ahead.distance + _SLIDE)

    def trip(self, tripped: bool) -> None:
        self._railway.supply.tripped = tripped

    def force(self, section: str, occupied: bool) -> None:
        """Makes a detector read occupied whatever is there, or lets it go."""
        if occupied:
            self._railway.forced.add(section)
        else:
            self._railway.forced.discard(section)

    def jam(self, movable: str, stuck: bool) -> None:
        self._railway.mechanisms[movable].stuck = stuck

    def _from_the_shelf(self, name: str) -> tuple[Stock, Motor | None]:
        if name not in self.motorised:
            stock = self.next_stock()
            self._next = None
            return stock, None
        stock, motor = self.motorised[name]
        return stock, replace(motor)

    def _add(self, train: Train) -> None:
        trains = self._railway.trains
        if train.name in trains and trains[train.name].pieces:
            raise InputError(f"train {train.name} is already on the line")
        if len(trains.keys() - {train.name}) >= MOST_TRAINS:
            raise InputError(f"the emulator holds at most {MOST_TRAINS} trains; remove one")
        trains[train.name] = train
