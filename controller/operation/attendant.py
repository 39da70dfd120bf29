"""The person who minds the layout during a simulated day."""

import random
from contextlib import suppress
from functools import partial

from controller.emulator.train import Train
from controller.files.problems import InputError
from controller.operation.emulation import Emulation
from controller.signalling.halt import RUNNING
from controller.signalling.order import NO_ORDER
from controller.track.plan import POWER, SLOW

WHO = "attendant"
_GLANCE_SECONDS = 2.0
_WALK_SECONDS = (5, 40)
_THINK_SECONDS = 3.0  # he takes this long between putting things right and looking at the panel again
_GHOST = 15  # after so many glances he wonders at a section that is occupied and empty
_SHUNTING_BUTTON = "order.button"


class Attendant:
    """The person who comes when something has stopped. He mends it, looks at the track, reports, and resumes."""

    def __init__(self, emulation: Emulation, rng: random.Random) -> None:
        self.alarms: list[str] = []  # the faults that came with no mishap to call him
        self.is_on_his_way = False
        self._desk, self._controller, self._railway = emulation.desk, emulation.controller, emulation.railway
        self._clock, self._rng = emulation.clock, rng
        self._glances: dict[str, int] = {}  # how often in a row he has seen each empty section shown occupied
        self._clock.call_later(_GLANCE_SECONDS, self._glance)

    def call(self) -> None:
        if not self.is_on_his_way:
            self.is_on_his_way = True
            self._clock.call_later(self._rng.uniform(*_WALK_SECONDS), self._mend)

    def put_trains_out(self) -> None:
        """Each train of the roster that is off the layout, or has lost its name, starts afresh where there is room."""
        drivers = self._desk.fleet.drivers if self._desk.fleet else {}
        for name in [name for name, driver in drivers.items() if not driver.place]:
            self._do(f"remove {name}")
            if self._railway.plan.neighbours:
                self._put_in_a_yard(name)
            else:
                self._put_before_a_signal(name)

    def _put_in_a_yard(self, name: str) -> None:
        taken = set(self._desk.trains().values())
        yards = [each.name for each in self._railway.plan.signals if not each.approach and each.name not in taken]
        if yards:
            self._do(f"train {name} from {yards[0]}")
            self._do(f"name {name} at {yards[0]}")
            self._clock.call_later(_THINK_SECONDS, partial(self._start, name))

    def _put_before_a_signal(self, name: str) -> None:
        berths = (each.approach for each in self._railway.plan.signals if each.main and each.approach)
        if berth := next((each for each in berths if self._is_free(each.section)), None):
            where = f"on {berth.section} toward {berth.way}"
            self._do(f"train {name} {where}")
            self._clock.call_later(_THINK_SECONDS, partial(self._start, name, f"name {name} {where}"))

    def _is_free(self, section: str) -> bool:
        movements = self._controller.station.movements
        is_held = movements.held(section).holds(self._controller.values)
        return not is_held and section not in self._railway.occupied()

    def _start(self, name: str, naming: str | None = None) -> None:
        with suppress(InputError):  # the train has been lifted off again
            if naming:
                self._do(naming)
            self._do(f"drive {name}")

    def _glance(self) -> None:
        self._clock.call_later(_GLANCE_SECONDS, self._glance)
        values, faults = self._controller.values, self._controller.faults()
        if _SHUNTING_BUTTON in values and (values[SLOW] != "off" or not NO_ORDER.holds(values)):
            self._do(f"set {_SHUNTING_BUTTON} down")
        self._glances = {section: self._glances.get(section, 0) + 1 for section in self._shown_without_a_train()}
        ghosts = [section for section, glances in self._glances.items() if glances > _GHOST]
        is_stranded = any(map(self._railway.supply.is_stranded_at_neighbour, self._railway.trains.values()))
        if (faults or ghosts or is_stranded or not RUNNING.holds(values)) and not self.is_on_his_way:
            if faults:
                self.alarms += [fault.en for fault in faults]
            else:
                self.alarms += [f"{section} stays occupied with no train in it." for section in ghosts]
            self.call()

    def _mend(self) -> None:
        for train in self._misplaced():
            self._do(f"remove {train.name}")
        for board in list(self._controller.silent):
            self._do(f"mend {board}")
        if self._railway.supply.tripped:
            self._do(f"mend {POWER}")
        self._clock.call_later(_THINK_SECONDS, self._look)

    def _look(self) -> None:
        if self._misplaced():
            self._mend()
            return
        for section in self._shown_without_a_train():
            self._do(f"clear {section}")
        self._do("resume")
        self.put_trains_out()
        self.is_on_his_way = False

    def _misplaced(self) -> list[Train]:
        """The trains that are beyond a signal with no route, or whose locomotive is stuck in a fiddle yard."""
        astray, supply = self._controller.overruns.astray(), self._railway.supply
        drivers = self._desk.fleet.drivers if self._desk.fleet else {}

        def is_misplaced(train: Train) -> bool:
            is_astray = train.overran or not astray.isdisjoint(train.sections) or supply.is_stranded_at_neighbour(train)
            has_lost_its_name = train.name in drivers and not drivers[train.name].place
            return bool(train.pieces and is_astray) or has_lost_its_name

        return list(filter(is_misplaced, self._railway.trains.values()))

    def _shown_without_a_train(self) -> list[str]:
        under_trains = {section for train in self._railway.trains.values() for section in train.sections}
        sections = self._railway.plan.sections
        return [each for each in sections if self._controller.values[each] == "occupied" and each not in under_trains]

    def _do(self, command: str) -> None:
        self._desk.run(command, WHO)
