"""Plays every interleaving, of which the tests take a part: `python -m hil_tests.procedures [STATION...]`."""

import argparse
import sys
import time

from hil_tests.procedures.interleaving import FOLLOWERS, Trials


def play_station(name):
    """Prints the shortest failure of each pair of procedures and a summary, and gives the number of failures."""
    began = time.process_time()
    trials = Trials(name)
    played = failed = 0
    for pair in trials.pairs():
        outcomes = list(trials.play_all(*pair))
        wrong = [each for each in outcomes if each]
        played += len(outcomes)
        failed += len(wrong)
        if wrong:
            print(min(wrong, key=len), end="\n\n", flush=True)
    cost = time.process_time() - began
    counts = f"{len(trials.moments())} starts, {played} distinct interleavings, {failed} failed"
    print(f"# {name}: {counts}, in {cost:.0f} CPU-seconds", flush=True)
    return failed


def main():
    parser = argparse.ArgumentParser(prog="python -m hil_tests.procedures", description=__doc__)
    parser.add_argument("stations", nargs="*", metavar="STATION", help=", ".join(FOLLOWERS))
    names = parser.parse_args().stations or list(FOLLOWERS)
    if unknown := [name for name in names if name not in FOLLOWERS]:
        parser.error(f"there are no procedures for {', '.join(unknown)}")
    failures = sum(play_station(name) for name in names)
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
