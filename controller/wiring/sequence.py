"""Works out from the locking which mechanisms always move together, and which must wait for another."""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import permutations

from controller.interlocking.conditions import ALWAYS, Is, Values, conjuncts
from controller.interlocking.model import Rule
from controller.station.station import Station

_NESTED = 3.0  # points that are nearer than this on the drawing are the halves of a three-way or a slip

Lie = tuple[str, str]  # a mechanism, and one of its positions


def lie_together(station: Station, one: str, other: str) -> set[tuple[str, str]] | None:
    """The pairs of positions that two mechanisms take, or None if one can be moved without the other."""
    model, positions = station.model, station.plan.mechanisms
    effects = [rule.effect for rules in model.rules.values() for rule in rules]
    effects += [each.effect for each in model.reactions] + [each.effect for each in model.timers]
    if any((one in effect) != (other in effect) for effect in effects):
        return None
    at_rest = (positions[one][0], positions[other][0])
    return {at_rest, *((effect[one], effect[other]) for effect in effects if one in effect)}


def waits_for(station: Station) -> dict[Lie, set[Lie]]:
    """For each throw, how other mechanisms must be detected before it may start."""
    plan = station.plan
    waits: dict[Lie, set[Lie]] = {}
    implied = cache(partial(_implied, station))
    for rule in (rule for rules in station.model.rules.values() for rule in rules):
        for name in rule.effect.keys() & plan.mechanisms.keys():
            throw = (name, rule.effect[name])
            held = set(_held_by(station, rule, name, implied))
            waits[throw] = waits.get(throw, held) & held  # only what every rule for this throw asks
    for (point, here), (other, there) in permutations(plan.blades.items(), 2):
        if 0 < math.dist(here, there) < _NESTED:
            waits.setdefault((point, "reverse"), set()).add((other, "normal"))
    for whole in plan.points.values():
        for lie, (other, against) in permutations(whole.never.items(), 2):
            waits.setdefault(lie, set()).add((other, "normal" if against == "reverse" else "reverse"))
    return waits


def _held_by(station: Station, rule: Rule, name: str, implied: Callable[[Is], Values]) -> Iterator[Lie]:
    """How this rule needs the other mechanisms to lie, or puts them back as it throws this one."""
    rest = {mechanism: positions[0] for mechanism, positions in station.plan.mechanisms.items()}
    if rule.effect[name] != rest[name]:
        yield from ((other, value) for other, value in rule.effect.items() if rest.get(other) == value)
    for need in rule.needs:
        # A lock on leaving a position is written for the handle as it stands before the move.
        is_unconditional = need.when == ALWAYS or {leaf.variable for leaf in need.when.leaves()} == {rule.moves}
        if not is_unconditional:
            continue
        for leaf in conjuncts(need.condition):
            if isinstance(leaf, Is) and leaf.variable != rule.moves:
                yield from ((other, lie) for other, lie in implied(leaf).items() if other in rest and other != name)


def _implied(station: Station, leaf: Is) -> Values:
    """What else is so whenever this comparison holds, because the same command sets both."""
    model = station.model
    values = [value for value in model.variables[leaf.variable].values if leaf.holds({leaf.variable: value})]
    settings = [rule.effect for value in values for rule in model.rules.get(f"set {leaf.variable} {value}", ())]
    if not settings:
        return {leaf.variable: values[0]} if len(values) == 1 else {}
    return {name: value for name, value in settings[0].items() if all(each.get(name) == value for each in settings)}
