"""Switches off each defence against a real layout's faults in turn, and runs `simulate --mischief` without it.

    python -m hil_tests.defences

That command prints, for seeds 0 to 9, when the day of eight hours had its accident. The tests run one seed of each.
"""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pytest

from controller.operation.simulation import Simulation
from controller.runtime import throws
from controller.runtime.inputs import Inputs
from controller.runtime.overruns import Overruns
from controller.runtime.presence import Presence
from controller.runtime.readers import DetectorReader
from controller.runtime.throws import Throws
from controller.wiring.files import load_wiring
from hil_tests.behind import CASES, LOOP, case
from hil_tests.support import edited, station

DAY_SECONDS = 8 * 3600
NESTED_WIRING = """version: 1
boards: {uno: {kind: uno, port: none}}
outputs:
  point.L: {servo: uno.D3, positions: {normal: 1400, reverse: 1600}, time: 2 s}
  point.R: {servo: uno.D4, positions: {normal: 1400, reverse: 1600}, time: 2 s}
  feed.main: {relay: uno.D5, active: low}
  slow: {relay: uno.D6, active: low}
inputs:
  track.west: {detector: uno.A0}
  track.J: {detector: uno.A1}
  track.1: {detector: uno.A2}
  track.2: {detector: uno.A3}
  track.3: {detector: uno.A4}
  power: {detector: uno.A5}
  point.L: {travel: 2.2 s}
  point.R: {travel: 2.2 s}
"""


@dataclass(frozen=True)
class Defence:
    """A defence of the controller: how to switch it off, a layout that needs it, and the accident with this seed."""

    switch_off: Callable
    layout: Callable
    accident: str
    seed: int


def believe_every_reading(patch):
    patch.setattr(Presence, "_has_left", lambda *_: True)


def see_while_halted(patch):
    patch.setattr(DetectorReader, "set_blind", lambda *_: None)


def ignore_overruns(patch):
    patch.setattr(Overruns, "train_arrives", lambda *_: None)


def believe_every_count(patch):
    has_left = Presence._has_left

    def has_left_or_is_counted(presence, section):
        return not section.reader.needs_power or has_left(presence, section)

    patch.setattr(Presence, "_has_left", has_left_or_is_counted)


def miss_brief_pulses(patch):
    """Filters contacts like detectors and believes the count, as the first release did."""
    believe_every_reading(patch)
    connected = Inputs.connected
    patch.setattr(Inputs, "connected", lambda self, board, levels, _: connected(self, board, levels, False))


def fire_together(patch):
    patch.setattr(Throws, "_fire", Throws._write)


def switch_frogs_at_once(patch):
    patch.setattr(throws._Blades, "at", lambda *_: 0.5)


def wait_for_no_point(patch):
    patch.setattr(Throws, "_must_wait", lambda *_: False)


def with_current_detectors(_folder):
    return case("current-detectors")


def on_one_lever(folder):
    loop = edited(LOOP, folder, ("    locking: derived", "    levers: {1: {points: [1, 2]}}\n    locking: derived"))
    return load_wiring(station(str(loop)), CASES / "wirings/solenoids.yaml")


def counted_points(folder):
    counted = ("{detector: uno.A1, bleed_resistor: true}", "{entry: uno.D8, exit: [uno.D9, uno.D10]}")
    return case("current-detectors", folder, counted)


def nested_points(folder):
    (folder / "wiring.yaml").write_text(NESTED_WIRING)
    return load_wiring(station(str(CASES / "nested-points.yaml")), folder / "wiring.yaml")


DEFENCES = {
    "a train leaves by the track": Defence(believe_every_reading, with_current_detectors, "moved under", 2),
    "blind without the main feed": Defence(see_while_halted, with_current_detectors, "moved under", 1),
    "overruns": Defence(ignore_overruns, with_current_detectors, "derailed", 1),
    "a count needs a witness": Defence(believe_every_count, counted_points, "moved under", 0),
    "brief pulses": Defence(miss_brief_pulses, lambda _: case("counted"), "moved under", 2),
    "coils in turn": Defence(fire_together, on_one_lever, "derailed", 0),
    "the frog at mid-throw": Defence(switch_frogs_at_once, lambda _: case("frog"), "frog", 0),
    "a point waits for another": Defence(wait_for_no_point, nested_points, "jammed", 4),
}


def day(defence, seed, folder, seconds=DAY_SECONDS, hurried=False):
    """Runs a day with mischief, and gives its outcome and its seconds. A `hurried` day has its mishaps closer."""
    loaded, wiring = defence.layout(folder)
    simulation = Simulation(loaded, seed=seed, mischief=True, wiring=wiring)
    if hurried:
        simulation.mishaps.gap_seconds = (20, 60)
    return simulation.run(seconds), simulation.emulation.clock.time()


def main():
    for name, defence in DEFENCES.items():
        with tempfile.TemporaryDirectory() as scratch, pytest.MonkeyPatch.context() as patch:
            defence.switch_off(patch)
            for seed in range(10):
                outcome, lasted = day(defence, seed, Path(scratch))
                line = f"{name}, seed {seed}:"
                if outcome.accidents:
                    line += f" {outcome.accidents[0]} after {lasted:.0f} s"
                print(line, flush=True)


if __name__ == "__main__":
    main()
