"""The emulator behind a wiring, as the tests work it."""

import pytest

from controller.emulator.stock import ORDINARY
from controller.operation.emulation import Emulation
from controller.wiring.files import load_wiring
from hil_tests.support import LAYOUTS, ROOT, edited, fault_text, station

CASES = ROOT / "hil_tests/cases"
LOOP = str(CASES / "plans/loop.yaml")
# These wirings have a roster, whose trains the controller drives.
DRIVEN = {kind: LAYOUTS / f"wantijbrug/{kind}.yaml" for kind in ("z21", "dccex", "dc")}
SHIPPED_WIRINGS = sorted(path for path in LAYOUTS.glob("*/*.yaml") if path.stem not in ("station", "bench", *DRIVEN))
# These are changes to a wiring of the loop, as (old, new). The first adds a track-power input, and the second
# counts track 1 with a pair of contacts at each end.
WITH_POWER = ("  point.1: {travel", "  power: {detector: uno.D12}\n  point.1: {travel")
WITH_PAIRS = (
    "{entry: uno.D8, exit: uno.D9}",
    "{pairs: [{outer: uno.D8, inner: uno.D9}, {outer: uno.D11, inner: uno.D10}]}",
)
# This is the output of point 1 as most wirings of the loop have it.
SERVO_1 = "{servo: uno.D3, positions: {normal: 1400, reverse: 1600}, time: 500 ms}"
# These steps bring a train to a stand before the loop's signal A.
TRAIN_AT_A = ("train 1 from West", "drive 1", 8)

every_shipped_wiring = pytest.mark.parametrize(
    "path", SHIPPED_WIRINGS, ids=lambda path: f"{path.parent.name}/{path.stem}"
)


def case(name, folder=None, *changes):
    """Loads the loop with one of its wirings, perhaps with each (old, new) replaced."""
    path = CASES / "wirings" / f"{name}.yaml"
    return load_wiring(station(LOOP), edited(path, folder, *changes) if changes else path)


def shipped_wiring(path):
    return load_wiring(station(path.parent.name), path)


def driven(kind):
    return shipped_wiring(DRIVEN[kind])


class Behind(Emulation):
    """A station and its wiring in virtual time. Only the feeds stop a train, where there are any."""

    def __init__(self, loaded, wiring, stock=ORDINARY, **options):
        super().__init__(loaded, instant=False, wiring=wiring, stock=lambda: stock, **options)
        self.railway.drivers.watch = False
        self.clock.advance(8)

    def __getitem__(self, element):
        return self.controller.values[element]

    @property
    def faults(self):
        return fault_text(self.controller)

    def do(self, *steps):
        """Takes the steps in turn. Each is a command that must be accepted, or the seconds to wait."""
        for step in steps:
            if isinstance(step, str):
                refusal = self.desk.run(step, "test")
                assert refusal is None, (step, refusal.message)
            else:
                self.clock.advance(step)
        return self

    def until(self, condition):
        for _ in range(6000):
            if condition():
                return self
            self.clock.advance(0.02)
        raise AssertionError(f"it never happened: {self.desk.trains()} {self.faults}")

    def until_over(self, *sections):
        """Lets time pass until train 1 is in these sections and no others."""
        return self.until(lambda: self.railway.trains["1"].sections == {f"track.{each}" for each in sections})

    def blockers(self, command):
        """Gives the command, and returns the elements that refuse it."""
        refusal = self.desk.run(command, "test")
        return refusal.blockers if refusal else []
