"""Tries many plans, of which the tests take a few: `python -m hil_tests.random_plans FIRST LAST`."""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

from controller.operation.simulation import Simulation
from hil_tests.random_plans.trial import drawn, trial
from hil_tests.support import share_what_never_changes

PROOF_SECONDS = 10
AUTOPILOT_SECONDS = 1500


def under_the_autopilot(seeds):
    tally = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for seed in seeds:
            simulation = Simulation(drawn(seed, Path(scratch))[0], seed, mischief=False)
            outcome = simulation.run(AUTOPILOT_SECONDS if simulation.autopilot.has_work else 0)
            wrong = [*map(str, outcome.accidents), *outcome.stalls]
            tally["failed" if wrong else "worked" if simulation.autopilot.has_work else "cannot be worked"] += 1
            tally["trains"] += outcome.trains
            if wrong:
                print(f"seed {seed}: {wrong}", flush=True)
    print(dict(tally))
    return bool(tally["failed"])


def main():
    parser = argparse.ArgumentParser(prog="python -m hil_tests.random_plans", description=__doc__)
    parser.add_argument("seeds", type=int, nargs=2, metavar="SEED", help="the first and the last")
    parser.add_argument("--autopilot", action="store_true", help="let it run trains, and look for stalls")
    arguments = parser.parse_args()
    first, last = arguments.seeds
    share_what_never_changes()
    if arguments.autopilot:
        return under_the_autopilot(range(first, last + 1))
    tally, shapes = Counter(), Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(first, last + 1):
            result = trial(seed, Path(scratch), PROOF_SECONDS)
            tally["not proved" if result.flaw else "failed" if result.wrong else "proved and safe"] += 1
            tally["pieces of track entered"] += result.pieces_entered
            shapes.update(() if result.flaw else result.shapes)
            if result.flaw or result.wrong:
                print(f"seed {seed}:", f"not proved: {result.flaw}" if result.flaw else result.wrong, flush=True)
    print(dict(tally), f"\nshapes in the proved plans: {dict(shapes)}")
    return bool(tally["failed"])


if __name__ == "__main__":
    sys.exit(main())
