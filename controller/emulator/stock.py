"""The kinds of train that run on the emulator."""

import random
from dataclasses import dataclass

LENGTH = 9.0  # in units of the drawing


@dataclass(frozen=True)
class Stock:
    """A locomotive and its vehicles. Every axle conducts, and there is a magnet under each end."""

    length: float = LENGTH
    pace: float = 1.0  # its speed, against that of an ordinary train
    pushed: bool = False  # the locomotive is at the rear, so that is where it picks up its current
    run_on: float = 0.0  # how far its flywheel carries it without current


ORDINARY = Stock()
TINY = Stock(length=0.5)  # for scenarios, in which a train fits in any section

_LIGHT_ENGINE, _LONG_TRAIN = 2.5, 13.0
_MOST_RUN_ON = 0.8
_SPARE = 0.4  # this much of a stop section is left when the worst train has come to a stand


def any_stock(rng: random.Random, stop_section: float, platform: float) -> Stock:
    """A train that a club could run here: it stops within the shortest stop section, and fits the platforms."""
    run_on = min(rng.choice([0, rng.uniform(0, _MOST_RUN_ON)]), max(stop_section - _SPARE, 0))
    pushable = stop_section - run_on - _SPARE
    pace = rng.uniform(0.7, 1.2)
    if pushable > _LIGHT_ENGINE and rng.random() < 0.25:
        return Stock(pushable, pace, pushed=True, run_on=run_on)
    length = rng.choice([_LIGHT_ENGINE, rng.uniform(5, LENGTH), LENGTH, _LONG_TRAIN])
    return Stock(min(length, max(platform, _LIGHT_ENGINE)), pace, run_on=run_on)
