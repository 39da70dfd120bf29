"""Finds a station's procedures, and plays them one after another on the same layout."""

import functools
from pathlib import Path

from controller.emulator.board import EMULATOR
from controller.emulator.railway import STRIDE
from controller.interlocking import engine
from controller.operation.emulation import Emulation
from controller.operation.language import Language
from controller.operation.scenario import read_scenario
from hil_tests.support import station

FOLDERS = {
    "wantijbrug": ["wantijbrug"],
    "enkhuizen": ["enkhuizen"],
    "kruiningen": ["kruiningen", "kruiningen-both"],
    "kruiningen-1939": ["kruiningen-1939", "kruiningen-both"],
    "kruiningen-ar": ["kruiningen-ar"],
    "middelburg": ["middelburg"],
}
MOST_EXPIRIES = 200
_LONG_STRIDE = 1.0
_LOOKOUT = 1.5  # this far from the end of a piece a driver sees the signal, and is in its stop section


@functools.cache
def procedures(name):
    """The station's procedures, by the names of their files."""
    language = Language(station(name), [EMULATOR])
    paths = [path for folder in FOLDERS[name] for path in Path(__file__).with_name(folder).glob("*.scn")]
    return {path.stem: read_scenario(path, language) for path in sorted(paths, key=lambda path: path.stem)}


class Layout(Emulation):
    """An emulation that remembers its state at rest, and whose trains take long strides over empty track."""

    def __init__(self, name):
        super().__init__(station(name))
        self.rest = self.controller.values

    async def settle(self):
        return self.come_to_a_stand()

    def come_to_a_stand(self):
        """Lets all mechanisms and trains go as far as they can, and names any accident."""
        self.board.report()
        while self.railway.work_mechanisms(float("inf")) or self.railway.run_trains(self._stride()):
            self.board.report()
        return self.board.finish_moves()

    def _stride(self):
        trains = self.railway.trains.values()
        train = next((each for each in trains if each.driving), None)
        if not train or any(other is not train and other.sections & train.sections for other in trains):
            return STRIDE
        return max(train.to_go - _LOOKOUT, _LONG_STRIDE) if len(train.pieces) == 1 else _LONG_STRIDE

    def left_behind(self):
        """All that will not be at rest once the timers have run out. On the layout itself they keep running."""
        model, state = self.controller.station.model, self.controller.state
        for _ in range(MOST_EXPIRIES):
            if state.deadlines:
                timer = min(state.deadlines, key=state.deadlines.get)
                state = engine.step(model, state, engine.Expiry(timer), state.deadlines[timer]).state
        left = [f"{name} is {value}" for name, value in state.values.items() if value != self.rest[name]]
        left += [f"train {train.name} is on our track" for train in self.railway.trains.values() if train.pieces]
        if state.deadlines:
            left.append("a timer never runs out")
        return left + self.faults()

    def faults(self):
        return [fault.en for fault in self.controller.faults()]


def tour(names):
    """An order in which each name comes straight after each, itself included, exactly once."""
    order = []
    for index, name in enumerate(names):
        order.append(name)
        for other in names[index + 1 :]:
            order += [name, other]
    return order + order[:1]


async def first_failure(layout, scenarios):
    """Plays each straight after the one before, and says where one fails or leaves something behind."""
    before = "rest"
    for scenario in scenarios:
        if failure := await layout.play(scenario):
            return f"after {before}: {failure}"
        if left := layout.left_behind():
            return f"after {before}: {scenario.file} leaves this behind: {'; '.join(left)}"
        before = Path(scenario.file).stem
    return None
