"""The emulator behind a wiring, as the tests work it."""

from controller.emulator.stock import ORDINARY
from controller.operation.emulation import Emulation
from controller.wiring.files import load_wiring
from hil_tests.support import LAYOUTS, ROOT, edited, station

CASES = ROOT / "hil_tests/cases"
LOOP = str(CASES / "plans/loop.yaml")
DRIVEN = {kind: LAYOUTS / f"wantijbrug/{kind}.yaml" for kind in ("z21", "dccex", "dc")}
SHIPPED_WIRINGS = sorted(path for path in LAYOUTS.glob("*/*.yaml") if path.stem not in ("station", "bench", *DRIVEN))
WITH_POWER = ("  point.1: {travel", "  power: {detector: uno.D12}\n  point.1: {travel")
WITH_PAIRS = (
    "{entry: uno.D8, exit: uno.D9}",
    "{pairs: [{outer: uno.D8, inner: uno.D9}, {outer: uno.D11, inner: uno.D10}]}",
)
TRAIN_AT_A = ("train 1 from West", "drive 1", 8)


def case(name, folder=None, *changes):
    """The loop with one of its wirings, perhaps with each (old, new) replaced."""
    path = CASES / "wirings" / f"{name}.yaml"
    return load_wiring(station(LOOP), edited(path, folder, *changes) if changes else path)


def shipped_wiring(path):
    return load_wiring(station(path.parent.name), path)


def driven(kind):
    return shipped_wiring(DRIVEN[kind])


class Behind(Emulation):
    """A station and its wiring in virtual time. Only the feeds stop a train, where there are any."""

    def __init__(self, loaded, wiring, stock=ORDINARY, **options):
        super().__init__(loaded, False, wiring, lambda: stock, **options)
        self.railway.drivers.watch = False
        self.clock.advance(8)

    def __getitem__(self, element):
        return self.controller.values[element]

    @property
    def faults(self):
        return " ".join(fault.en for fault in self.controller.faults())

    def do(self, *steps):
        """Each step is a command that must be accepted, or the seconds to wait."""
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
        """Until train 1 is in these sections and no others."""
        return self.until(lambda: self.railway.trains["1"].sections == {f"track.{each}" for each in sections})

    def blockers(self, command):
        refusal = self.desk.run(command, "test")
        return refusal.blockers if refusal else []
