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
            station, _ = drawn(seed, Path(scratch))
            simulation = Simulation(station, seed, mischief=False)
            outcome = simulation.run(AUTOPILOT_SECONDS if simulation.autopilot.has_work else 0)
            wrong = [*map(str, outcome.accidents), *outcome.stalls]
            if wrong:
                tally["failed"] += 1
                print(f"seed {seed}: {wrong}", flush=True)
            else:
                tally["worked" if simulation.autopilot.has_work else "cannot be worked"] += 1
            tally["trains"] += outcome.trains
    print(dict(tally))
    return bool(tally["failed"])


def worked_at_random(seeds):
    tally, shapes = Counter(), Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for seed in seeds:
            result = trial(seed, Path(scratch), PROOF_SECONDS)
            if result.flaw:
                tally["not proved"] += 1
                print(f"seed {seed}: not proved: {result.flaw}", flush=True)
            else:
                tally["failed" if result.wrong else "proved and safe"] += 1
                shapes.update(result.shapes)
            if result.wrong:
                print(f"seed {seed}: {result.wrong}", flush=True)
            tally["pieces of track entered"] += result.pieces_entered
    print(dict(tally), f"\nshapes in the proved plans: {dict(shapes)}")
    return bool(tally["failed"])


def main():
    parser = argparse.ArgumentParser(prog="python -m hil_tests.random_plans", description=__doc__)
    parser.add_argument("seeds", type=int, nargs=2, metavar="SEED", help="the first and the last")
    parser.add_argument("--autopilot", action="store_true", help="let it run trains, and look for stalls")
    arguments = parser.parse_args()
    first, last = arguments.seeds
    seeds = range(first, last + 1)
    share_what_never_changes()
    return under_the_autopilot(seeds) if arguments.autopilot else worked_at_random(seeds)


if __name__ == "__main__":
    sys.exit(main())
