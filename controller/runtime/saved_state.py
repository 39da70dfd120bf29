"""Matches a saved state to a station file that may have been edited since, element by element."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypedDict

from controller.interlocking.conditions import ALWAYS, Values
from controller.interlocking.model import Text
from controller.signalling.movement import way_of
from controller.signalling.order import ORDER
from controller.station.locks import Lock, locks
from controller.station.station import Station
from controller.track.elements import WAYS

# The first release saved no meanings. What had one of these values held nothing.
_USUAL_RESTS = {"normal", "none", "no", "stop", "clear", "sealed", "home", "ahead", "given", "off", "up", "waiting"}
_GONE = Text("{} was '{}'", "{} was '{}'")
_TURNED = Text("{} now leads elsewhere when it is '{}'", "{} leidt nu ergens anders heen in de stand '{}'")
_UNHELD = Text("{} is new, and is not held for the train in {}", "{} is nieuw, en ligt niet vast voor de trein in {}")
_EXCLUDED = Text("{} and {} now exclude each other as they stand", "{} en {} sluiten elkaar nu uit zoals ze staan")


class Meaning(TypedDict):
    """What is saved beside a variable, to tell later whether its value still means the same."""

    rest: str
    leads_to: dict[str, list[str]]  # for a point or a held section: the sections that each value leads to


@dataclass
class Match:
    """The values that the station starts with, and each thing that could not be kept."""

    values: dict[str, str]
    losses: list[Text] = field(default_factory=list)


def meanings(station: Station) -> dict[str, Meaning]:
    plan = station.plan
    found = {name: Meaning(rest=each.rest, leads_to={}) for name, each in station.model.variables.items()}
    for section in plan.sections:
        ends = [end for end in plan.ends(section) if end.beyond]
        if way_of(section) in found:
            found[way_of(section)]["leads_to"] = {
                way: [str(end.beyond) for end in ends if end.way == way] for way in WAYS
            }
        for end in ends:
            for run in plan.runs_out(end):
                for name, position in run.lies.items():
                    found[name]["leads_to"].setdefault(position, []).append(str(end.beyond))
    return found


def match(station: Station, saved: Values, meant: dict[str, Meaning], is_edited: bool) -> Match:
    variables, result = station.model.variables, Match({})
    for name, value in saved.items():
        if name in variables and value in variables[name].values:
            result.values[name] = value
        elif not _was_at_rest(name, value, meant):
            result.losses.append(_GONE.format(name.partition(":")[0], "held" if value in WAYS else value))
    if is_edited:
        _turn_round(station, meant, result)
        _fit_handles(station, result)
        _check_order(station, result)
        result.losses += [*_gaps_in_held_track(station, saved), *_excluded(station, result.values)]
    # The stage of a held section goes with its way, and needs no mention of its own.
    stages = {_GONE.format(name.partition(":")[0], value) for name, value in saved.items() if name.endswith(":stage")}
    result.losses = [loss for loss in dict.fromkeys(result.losses) if loss not in stages]
    return result


def _was_at_rest(name: str, value: str, meant: dict[str, Meaning]) -> bool:
    return value == meant[name]["rest"] if name in meant else value in _USUAL_RESTS


def _turn_round(station: Station, meant: dict[str, Meaning], result: Match) -> None:
    """A redrawn plan may swap east and west, or the legs of a point."""
    for name, now in meanings(station).items():
        value = result.values.get(name, "")
        before = set(meant[name]["leads_to"].get(value, ())) if name in meant else set()
        here = set(now["leads_to"].get(value, ()))
        elsewhere = {section for sections in now["leads_to"].values() for section in sections} - here
        if before & elsewhere:
            if name in station.plan.mechanisms:
                result.losses.append(_TURNED.format(name, value))
            else:
                result.values[name] = "west" if value == "east" else "east"


def _fit_handles(station: Station, result: Match) -> None:
    """A lever is put where its points lie, so that nothing moves under a train at the start."""
    model, values = station.model, result.values
    for handle, variable in model.elements.items():
        throws = _throws(station, handle)
        stands = values.get(handle, variable.rest)
        if throws.get(stands) and handle not in station.plan.mechanisms:
            fitting = [
                position
                for position, lies in throws.items()
                if all(values.get(name, lie) == lie for name, lie in lies.items())
            ]
            position = stands if stands in fitting or not fitting else fitting[0]
            for name, value in {handle: position, **throws[position]}.items():
                if values.setdefault(name, value) != value:
                    result.losses.append(_GONE.format(name, values[name]))
                    values[name] = value


def _throws(station: Station, handle: str) -> dict[str, Values]:
    """How each position of a handle lays the mechanisms that it works."""
    throws: dict[str, Values] = {}
    for position in station.model.variables[handle].values:
        rules = station.model.rules.get(f"set {handle} {position}")
        if rules and rules[0].effect.get(handle) == position:
            throws[position] = {name: lie for name, lie in rules[0].effect.items() if name in station.plan.mechanisms}
    return throws


def _check_order(station: Station, result: Match) -> None:
    route = station.orders.routes.get(result.values.get(ORDER, ""))
    rests = station.plan.mechanisms
    if route and any(result.values.get(name, rests[name][0]) != lie for name, lie in route.lies.items()):
        result.losses.append(_GONE.format(ORDER, result.values[ORDER]))
        result.values[ORDER] = "none"


def _gaps_in_held_track(station: Station, saved: Values) -> Iterator[Text]:
    for section in station.plan.sections:
        for end in station.plan.ends(section):
            is_new = end.beyond and way_of(end.beyond) in station.model.variables.keys() - saved.keys()
            if end.beyond and is_new and saved.get(way_of(section)) in WAYS:
                yield _UNHELD.format(end.beyond, section)


def _excluded(station: Station, kept: Values) -> Iterator[Text]:
    """Names each two handles that stand against a new lock, so that neither could have been moved last."""
    variables = station.model.variables
    values = {name: each.rest for name, each in variables.items()} | dict(kept)
    effects = [(rule.moves, rule.effect) for rules in station.model.rules.values() for rule in rules]
    effects += [(None, each.effect) for each in station.model.reactions]
    move_otherwise = {name for moved, effect in effects for name in effect if name != moved}

    def is_broken(lock: Lock) -> bool:
        always_applies = lock.need.when == ALWAYS or len(variables[lock.subject].values) == 2
        stands_so = lock.command == f"set {lock.subject} {values[lock.subject]}"
        return stands_so and always_applies and not lock.is_conditional and values[lock.other] not in lock.values

    broken = {(lock.subject, lock.other) for lock in locks(station) if is_broken(lock)}
    for one, other in sorted(broken):
        at_rest = values[one] == variables[one].rest and values[other] == variables[other].rest
        if one < other and (other, one) in broken and not at_rest and move_otherwise.isdisjoint((one, other)):
            yield _EXCLUDED.format(one, other)
