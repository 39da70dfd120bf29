"""Works a station at random. It does anything at the levers, and nothing to a train that the proof rules out."""

from itertools import count

from controller.interlocking.conditions import all_of
from controller.operation.emulation import Emulation
from controller.operation.goals import by_hand, commands_of
from controller.track.elements import Course

_PAUSES = [0.05, 0.3, 1.3, 1.3, 1.3, 3]
_TRIES = 100
_MOST_TRAINS = 4


class RandomDay:
    """Trains that only the feeds can stop, and somebody who tries every handle, seal and order."""

    def __init__(self, station, rng):
        self.emulation = Emulation(station, instant=False)
        self.log = []  # all that was done, as the lines of a scenario
        self.entered = 0  # how often a train was found on another piece of track than before
        self._station, self._plan, self._rng = station, station.plan, rng
        self._names = map(str, count(1))
        self._railway = self.emulation.railway
        self._railway.drivers.watch = False
        commands = [each for each in station.model.rules if each.startswith(("set ", "press ", "unseal "))]
        self._seals = [each for each in commands if "release-" in each]
        self._handles = [each for each in commands if each not in self._seals]
        self._places = {}  # where each train's head was at the last look
        self._stalled = set()  # the trains that stick on dirty track
        self._intent = []  # the commands still to give for the route that is wanted
        self._put_trains_down()
        self.emulation.clock.advance(0.2)  # for the detectors to see them

    def run(self, steps):
        """Gives the accidents, and what the output gate had to hold. Either is a failure."""
        for _ in range(steps):
            self._work()
            pause = self._rng.choice(_PAUSES)
            self.emulation.clock.advance(pause)
            self.log.append(f"wait {pause}s")
            for train in list(self._railway.trains.values()):
                self._mind(train)
            self._bring_trains()
            held = [fault.en for fault in self.emulation.controller.faults() if "gate" in fault.en]
            if wrong := [*map(str, self._railway.accidents), *held]:
                return wrong
        return []

    def _do(self, command):
        self.log.append(command)
        return self.emulation.desk.run(command, "test") is None

    def _is_alone(self, train):
        return sum(not train.sections.isdisjoint(each.sections) for each in self._railway.trains.values()) == 1

    def _is_stopped_at_the_end(self, course):
        """Every way out of the section has a signal or a buffer."""
        runs = self._plan.runs(*course)
        return all(self._plan.mast_after(run) or self._plan.is_buffer(run.exit) for run in runs) and len(runs) == 1

    def _put_trains_down(self):
        station = self._station
        taken = {each for working in station.workings.values() if working.automatic for each in working.sections}
        taken |= {piece.section for diamond in self._plan.diamonds for piece in (diamond.one, diamond.other)}
        for section in self._plan.sections:
            course = Course(section, self._rng.choice(["east", "west"]))
            if section not in taken and self._is_stopped_at_the_end(course) and self._rng.random() < 0.6:
                self._start_train(f"on {section} toward {course.way}")

    def _start_train(self, where):
        name = next(self._names)
        self._do(f"train {name} {where}")
        self._do(f"drive {name}")

    def _work(self):
        rng, values, model = self._rng, self.emulation.controller.values, self._station.model
        if values["halt"] == "on" or rng.random() < 0.01:
            self._do("resume" if values["halt"] == "on" else "halt")
        if not self._intent:
            self._intend_a_route()
        while self._intent and (self._do(self._intent[0]) or rng.random() < 0.2):
            self._intent.pop(0)
        for _ in range(rng.choice([0, 0, 1, 3])):
            choices = self._seals if rng.random() < 0.15 else self._handles
            tried = rng.sample(choices, min(len(choices), 8))
            values = self.emulation.controller.values
            if command := next((each for each in tried if model.accepts(each, values)), None):
                self._do(command)

    def _intend_a_route(self):
        """Handles that are tried blindly seldom clear a signal, so somebody also knows what he wants."""
        planner, state = self._station.planner, self.emulation.controller.state
        workings = [each for each in self._station.workings.values() if each.routes and each.signal.approach]
        waited_at = [each for each in workings if state.values[each.signal.approach.section] == "occupied"]
        waited_at = [each for each in waited_at if not each.off.holds(state.values)]
        keep = all_of(each.off for each in workings if each.off.holds(state.values) and self._rng.random() < 0.8)
        if waited_at:
            working = self._rng.choice(waited_at)
            goal = working.cleared_for(self._rng.choice(working.routes))
            moves = planner.plan(planner.anticipate(state), goal, by_hand(seals=True), keep, _TRIES) or []
            self._intent = commands_of(moves)

    def _mind(self, train):
        rng, name = self._rng, train.name
        piece, head = train.pieces[-1:], train.head
        last_piece, last_head = self._places.get(name, (None, None))
        self._places[name] = (piece, head)
        if last_piece is not None and last_piece != piece:
            self.entered += 1
        has_moved = (last_piece, last_head) != (piece, head)
        is_on_our_track = self._railway.where(train) in self._plan.sections
        no_order = self.emulation.controller.values["order"] == "none"
        if not train.pieces and not train.is_waiting_to_leave(self._plan):
            self._do(f"remove {name}")
        elif name in self._stalled:
            if no_order and rng.random() < 0.1:
                self._stalled.remove(name)
                train.driving = True
        elif train.driving and has_moved and no_order and rng.random() < 0.08:
            # A locomotive that sticks on dirty track leaves time for another train to come.
            self._stalled.add(name)
            train.driving = False
        elif is_on_our_track and not has_moved and no_order and rng.random() < 0.2:
            self._move_on(train)

    def _bring_trains(self):
        """As in a real fiddle yard, the next train is kept back until the last one has been seen to go."""
        values = self.emulation.controller.values
        for neighbour in self._station.spec.neighbours:
            first = self._station.workings[f"signal.{neighbour}"].signal.beyond.section
            is_empty = neighbour not in self.emulation.desk.trains().values()
            has_unseen_train = first in self._railway.occupied() and values[first] != "occupied"
            has_gone = not has_unseen_train and values[f"signal.{neighbour}:passing"] == "no"
            if is_empty and has_gone and len(self._railway.trains) < _MOST_TRAINS:
                self._start_train(f"from {neighbour}")

    def _move_on(self, train):
        """A standing train is given an order, is turned where a signal will face it, or is lifted off."""
        name = train.name
        course = Course(train.pieces[-1].section, train.way)
        is_running = self.emulation.controller.values["halt"] == "off"
        stands_clear = len(train.sections) == 1 and self._is_alone(train) and is_running
        chance = self._rng.random()
        if chance < 0.08:
            sections = train.sections
            self._do(f"remove {name}")
            self.emulation.clock.advance(1.5)
            for section in sorted(sections - self._railway.occupied()):
                self._do(f"clear {section}")
        elif chance < 0.25 and stands_clear:
            self._order(train)
        elif chance < 0.6 and stands_clear and self._is_stopped_at_the_end(course.back):
            self._do(f"turn {name}")
            self._do(f"drive {name}")
        elif stands_clear and self._is_stopped_at_the_end(course):
            self._do(f"drive {name}")

    def _order(self, train):
        """An order livens the stop sections on its way, so the throttle of any other train there is closed first."""
        at_loops = {end.beyond for section in self._plan.reversing for end in self._plan.ends(section)}
        taken_loops = self._railway.occupied() & {*self._plan.reversing, *at_loops}
        routes = [each for each in self._station.orders.routes.values() if each.sections[0] in train.sections]
        if any(taken_loops.intersection(each.sections[1:]) for each in routes):
            return  # a second train in or beside a reversing section is a short that no relay can prevent
        if routes and self._do(f"shunt {train.name} to {self._rng.choice(routes).sections[-1]}"):
            order = self._station.orders.routes[self.emulation.controller.values["order"]]
            if train.pieces[-1] not in order.runs[0].pieces:  # it stands on another line of that section
                train.driving = False
                self._do("set order none")
            for other in self._railway.trains.values():
                if other is not train and not other.sections.isdisjoint(order.sections):
                    other.driving = False
