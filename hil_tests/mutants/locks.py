"""The mutants of a station. A lock is all that ties two elements together, in both directions."""

import copy
from collections import defaultdict
from dataclasses import replace

from controller.interlocking.conditions import ALWAYS, any_of, is_
from controller.interlocking.planner import Planner
from controller.station.locks import locks


def pairs(station):
    """For each two elements, the needs that tie them, each with its command."""
    found = defaultdict(set)
    for lock in locks(station):
        found[tuple(sorted((lock.subject, lock.other)))].add((lock.command, lock.need))
    return dict(found)


def without(station, gone):
    """A copy of the station, whose commands lack these needs."""
    rules = dict(station.model.rules)
    for command in {command for command, _ in gone}:
        rules[command] = tuple(
            replace(rule, needs=tuple(need for need in rule.needs if (command, need) not in gone))
            for rule in rules[command]
        )
    mutant = copy.copy(station)
    mutant.model = replace(station.model, rules=rules)
    mutant.planner = Planner(mutant.model, station.planner.readings)
    return mutant


def differences(station, mutant):
    """For each command, the condition under which the mutant takes a rule that the station does not."""
    found = {}
    for command, rules in station.model.rules.items():
        if mutant.model.rules[command] is not rules:
            cases = []
            undecided = ALWAYS  # no earlier rule of the station has settled the command
            for ours, theirs in zip(rules, mutant.model.rules[command], strict=True):
                if ours.moves:
                    undecided &= ~is_(ours.moves, ours.effect[ours.moves])
                lacking = any_of(~need.as_condition for need in ours.needs if need not in theirs.needs)
                cases.append(undecided & theirs.condition & lacking)
                undecided &= ~ours.condition
            found[command] = any_of(cases)
    return found
