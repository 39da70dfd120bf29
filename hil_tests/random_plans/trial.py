"""Draws one plan from a seed, proves it, and works it."""

import json
import random
from dataclasses import dataclass

from controller.station.files import load
from hil_tests.plans import flaw_of
from hil_tests.random_plans.drawing import Drawing
from hil_tests.random_plans.working import RandomDay

DAYS, STEPS = 4, 70  # trains soon get in each other's way, so several short days show more than a long one


@dataclass
class Trial:
    """What came of one plan."""

    shapes: set[str]
    flaw: str | None  # why it was not proved
    wrong: list[str]  # what went wrong although it was proved
    pieces_entered: int


def drawn(seed, folder):
    """The station that this seed gives, and the shapes in it."""
    drawing = Drawing(random.Random(seed))
    path = folder / f"plan-{seed}.yaml"
    path.write_text(json.dumps(drawing.file()))
    return load(str(path)), drawing.shapes


def trial(seed, folder, seconds=600):
    station, shapes = drawn(seed, folder)
    if flaw := flaw_of(station, seconds):
        return Trial(shapes, flaw, [], 0)
    rng = random.Random(seed)
    entered = 0
    for _ in range(DAYS):
        day = RandomDay(station, rng)
        wrong = day.run(STEPS)
        entered += day.entered
        if wrong:
            break
    return Trial(shapes, None, wrong, entered)
