"""Takes each lock out of a station in turn, and reports whether the prover notices.

    python -m hil_tests.mutants STATION

A lock is all that ties two elements together, in both directions. Its removal survives if the station is still safe.
"""

import sys
from collections import Counter, defaultdict
from dataclasses import replace
from multiprocessing import Pool

from controller.safety.prover.proof import Proof
from controller.station.files import load
from controller.station.locks import locks


def pairs(station):
    found = defaultdict(set)
    for lock in locks(station):
        found[tuple(sorted((lock.subject, lock.other)))].add((lock.command, lock.need))
    return found


def without(name, pair):
    station = load(name)
    gone = pairs(station)[tuple(sorted(pair))]
    assert gone, f"nothing locks {pair}"
    rules = {
        command: tuple(replace(r, needs=tuple(n for n in r.needs if (command, n) not in gone)) for r in each)
        for command, each in station.model.rules.items()
    }
    station.model = replace(station.model, rules=rules)
    return station


def verdict(job):
    proof = Proof(without(*job), 600)
    flaw = proof.standing_claims() or proof.moves() or proof.trains()
    return "survived" if not flaw else "unproved" if flaw.steps is None else "caught"


def kind(name):
    parts = name.split(".")
    return parts[0] if parts[0] in ("key", "point", "derailer", "signal") or len(parts) == 1 else parts[1]


if __name__ == "__main__":
    jobs = [(sys.argv[1], pair) for pair in pairs(load(sys.argv[1]))]
    tally = Counter()
    with Pool(maxtasksperchild=1) as pool:
        for (_, pair), outcome in zip(jobs, pool.imap(verdict, jobs), strict=True):
            print(f"{outcome:9} {pair[0]} ~ {pair[1]}", flush=True)
            tally[outcome, " ~ ".join(sorted(map(kind, pair))) if outcome == "survived" else "all"] += 1
    for (outcome, kinds), count in sorted(tally.items()):
        print(f"{count:4} {outcome}: {kinds}")
