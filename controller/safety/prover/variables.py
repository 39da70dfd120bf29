"""Which of a station's variables make up its locking, and where each lies along the track."""

from collections.abc import Iterable

from controller.interlocking.model import Role
from controller.safety.prover.circuit import Wire
from controller.safety.prover.steps import Steps
from controller.signalling.halt import BOARDS, HALT
from controller.signalling.movable import travel
from controller.signalling.order import ORDER
from controller.station.station import Station

_WIDEST_TIE = 12  # what ties more variables than this together says nothing about which belong side by side
_SMOOTHINGS = 50


def shared(station: Station) -> set[str]:
    """The variables that belong to no one place."""
    variables = station.model.variables
    owners = {HALT, BOARDS, ORDER}
    if station.panel:
        owners.add(station.panel.asking)
    return {name for name, variable in variables.items() if (variable.owner or name) in owners}


def seals(station: Station) -> list[str]:
    return [name for name, variable in station.model.variables.items() if "unsealed" in variable.values]


def influential(steps: Steps, watched: Iterable[Wire]) -> int:
    """The variables that can bear on a command or on what is watched, as a mask. Lamps and bells cannot."""
    kept = steps.circuit.reads_any(watched) | steps.read_by_commands
    while True:
        before = kept
        for step in steps.all:
            if step.writes & kept:
                kept |= step.reads
        if kept == before:
            return kept


def locking(station: Station, names: set[str]) -> set[str]:
    """Those of the variables that are levers, keys, windows, buttons and signals, or the workings of one."""
    track = {*station.movements.variables(), *map(travel, station.plan.mechanisms), ORDER, f"{ORDER}:stage"}
    kept = names - track - {*seals(station)}
    return {name for name in kept if station.model.variables[name].role is Role.STATE}


def along_the_track(station: Station, steps: Steps) -> list[str]:
    """Puts each lever next to what it locks. That keeps a diagram small, and lets a proof go stretch by stretch."""
    circuit, first, fixed = steps.circuit, shared(station), _on_the_drawing(station)
    owner = {name: station.model.variables[name].owner or name for name in circuit.names}
    ties = {step.writes | step.reads for step in steps.reactions}
    for step in steps.events:
        ties |= {step.writes, *(step.writes | circuit.reads(need) for need in step.needs)}
    groups = {frozenset(owner[name] for name in circuit.named(tie)) - first for tie in ties}
    neighbours: dict[str, list[str]] = {name: [] for name in sorted(set(owner.values()) - fixed.keys())}
    for group in sorted(sorted(group) for group in groups if len(group) <= _WIDEST_TIE):
        for name in neighbours.keys() & group:
            neighbours[name] += [other for other in group if other != name]
    place = dict(fixed)
    for _ in range(_SMOOTHINGS):
        for name, near in neighbours.items():
            if placed := [place[other] for other in near if other in place]:
                place[name] = sum(placed) / len(placed)
    return sorted(circuit.names, key=lambda name: (name not in first, place.get(owner[name], 0), owner[name], name))


def _on_the_drawing(station: Station) -> dict[str, float]:
    """How far to the east each element is drawn."""
    plan = station.plan
    fixed = {
        name: sum(piece.west[0] + piece.east[0] for piece in pieces) / 2 / len(pieces)
        for name, pieces in plan.sections.items()
    }
    fixed |= {signal.id: signal.node[0] for signal in plan.signals}
    fixed |= {name: fixed[sections[0]] for name, sections in (plan.movables | plan.barriers).items()}
    fixed |= {name: node[0] for name, node in plan.blades.items()}
    for entrance in station.panel.entrances.values() if station.panel else ():
        # The button, route and signal of one entrance belong together, over the points that the route locks.
        signal = entrance.working.signal
        _, first_route = entrance.exits[0]
        near_its_points = (signal.node[0] + 3 * fixed[first_route.sections[0]]) / 4
        tie_break = len(fixed) / 1e6
        fixed |= dict.fromkeys((entrance.button, entrance.route, signal.id), near_its_points + tie_break)
    return fixed
