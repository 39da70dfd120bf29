"""Cuts the locking of a relay panel into parts, since its routes together have too many states to go through."""

from dataclasses import dataclass
from itertools import combinations

from controller.interlocking.engine import Command
from controller.safety.prover.steps import Steps
from controller.signalling.working import SignalWorking
from controller.station.station import Station


@dataclass(frozen=True)
class Part:
    """The variables of one entrance: its button, its route and its signal."""

    variables: frozenset[str]
    track: frozenset[str]  # the sections that its routes use, cross or keep as an overlap
    cancel: Command


def parts_of(station: Station, locking: set[str]) -> list[Part]:
    owners = {name: station.model.variables[name].owner or name for name in locking}
    return [
        Part(
            frozenset(name for name in locking if owners[name] in (each.button, each.route, each.working.signal.id)),
            _track(station, each.working),
            Command(f"set {each.button} normal"),
        )
        for each in (station.panel.entrances.values() if station.panel else ())
    ]


def to_explore(parts: list[Part], locking: set[str], steps: Steps) -> list[set[str]]:
    """The variables of each view. One has all that belong to no part, and there is one for each two that share track.

    A part brings along the points and knobs that its own steps read or write.
    """
    common, circuit = locking.difference(*(part.variables for part in parts)), steps.circuit
    seen = {}
    for part in parts:
        own = {step for name in part.variables for step in steps.writers[name]}
        touched = {name for step in own for name in circuit.named(step.reads | step.writes)}
        seen[part] = part.variables & locking | common & touched
    pairs = [(one, other) for one, other in combinations(parts, 2) if one.track & other.track]
    alone = [(part,) for part in parts if not any(part in pair for pair in pairs)]
    return [common, *(set().union(*(seen[part] for part in some)) for some in (*pairs, *alone))]


def _track(station: Station, working: SignalWorking) -> frozenset[str]:
    runs = [run for route in working.routes for run in (*route.runs, *station.protection.overlap(working, route))]
    return frozenset(each.section for run in runs for each in (run, *station.plan.crossed_by(run)))
