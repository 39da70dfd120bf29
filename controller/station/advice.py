"""What a valid track plan probably lacks, and what in it looks like a slip of the pen."""

import math
from collections.abc import Iterator
from difflib import get_close_matches

from controller.signalling.working import SignalWorking
from controller.station.station import Station
from controller.track.elements import Route
from controller.track.geometry import distance, spell
from controller.track.plan import Plan, polarity_of

_NEAR = 1.5  # an end that is closer than this to another line was probably meant to join it


def advice(station: Station) -> Iterator[str]:
    plan = station.plan
    yield from _loose_track(plan)
    yield from _crossings(plan)
    yield from _reversing(station)
    yield from _plumb_signals(plan)
    yield from _unused_dutch(station)
    if not any(plan.approach(working.signal) for working in station.workings.values()):
        yield "the plan has no signals of its own, so a train shunts only on orders."
    for working in station.workings.values():
        yield from _routes(station, working)


def _loose_track(plan: Plan) -> Iterator[str]:
    for node in filter(plan.is_buffer, plan.meeting):
        [own] = plan.meeting[node]
        joined = set(plan.meeting[own.far_from(node)])
        others = (piece for piece in plan.pieces if piece not in joined)
        piece = next((piece for piece in others if distance(node, (piece.west, piece.east)) < _NEAR), None)
        if piece:
            nearest = min(piece.west, piece.east, key=lambda end: math.dist(end, node))
            cure = f"end it at {spell(nearest)}" if math.dist(nearest, node) < _NEAR else "list that position in both"
            yield (
                f"{own.section} ends at {spell(node)}, at {piece.section}, but does not join it. To join them, {cure};"
                " where that makes a fork, add a point."
            )
    for section in plan.sections:
        if len(plan.sections) > 1 and not plan.ends(section):
            yield f"{section} joins no other track, so no train can reach it."


def _crossings(plan: Plan) -> Iterator[str]:
    said = set()
    for diamond in plan.diamonds:
        one, other = sorted((diamond.one.section, diamond.other.section))
        other_one = "itself" if one == other else other
        if diamond.at not in said and diamond.is_overlap:
            yield f"{one} is drawn on top of {other_one} at {spell(diamond.at)}, so routes over the two conflict."
        elif diamond.at not in said:
            yield (
                f"{one} crosses {other_one} on a diamond at {spell(diamond.at)}, so routes over it conflict."
                f" If it passes above, give it 'over: {other.removeprefix('track.')}'."
            )
        said.add(diamond.at)
    crossing = [{each.one.section, each.other.section} for each in plan.meetings]
    for section, [piece, *_] in plan.sections.items():
        for below in sorted(below for below in piece.over if {section, below} not in crossing):
            yield f"{section} is said to pass over {below}, but they do not cross."


def _reversing(station: Station) -> Iterator[str]:
    for section in station.plan.reversing:
        yield (
            f"{section} turns trains round. Cut both its rails at each end, make it longer than any train, and wire a"
            f" relay to {polarity_of(section)}."
        )
        if len(station.plan.runs(section, "east")) > 1:
            yield f"{section} has more than one way through it, and a train must fit in the shortest too."
    for name, spec in station.spec.track.items():
        if spec.reversing and f"track.{name}" not in station.plan.reversing:
            yield f"track.{name} is marked 'reversing', but needs no polarity relay."


def _plumb_signals(plan: Plan) -> Iterator[str]:
    for signal in plan.signals:
        if signal.approach and len({piece.far_from(signal.node)[0] for piece in plan.meeting[signal.node]}) == 1:
            yield (
                f"signal {signal.name} stands on plumb track, and faces trains from {signal.approach.section} to"
                f" {signal.beyond.section}. If you meant the other way, change its 'faces'."
            )


def _unused_dutch(station: Station) -> Iterator[str]:
    parts = station.parts
    drawn = [name.partition(".")[2] for name in (*station.plan.sections, *station.plan.movables)]
    names = [*drawn, *station.spec.signals, *station.spec.neighbours, *(control.plate for control in parts.controls)]
    known = {station.spec.name, *parts.posts.values(), *names, *(part for name in names for part in name.split("."))}
    for english in (each for each in station.spec.own_entries("dutch") if each not in known):
        nearest = get_close_matches(english, sorted(known), n=1, cutoff=0.5)
        hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
        yield f"'dutch' translates '{english}', but nothing is called that.{hint}"


def _routes(station: Station, working: SignalWorking) -> Iterator[str]:
    plan, signal = station.plan, working.signal
    approach = plan.approach(signal)
    start = f"signal {signal.name}" if approach else signal.name
    if not (signal.to and working.routes):
        for way in plan.returning_ways(signal):
            yield _returning(plan, start, way)
    if working.routes and all(approach in route.sections for route in working.routes):
        yield f"{start} leads only round to {approach}, so a waiting train keeps it at stop; add a second signal."
    if not approach:
        for name in dict.fromkeys(name for route in working.routes for name in route.lies):
            if name.startswith("point.") and name not in station.parts.keyed:
                yield f"no signal faces trains from {start} before {name}; add one, or see which way yours faces."
    if not station.spec.overlaps or working.automatic or signal.shunting:
        return
    for route in working.routes:
        if plan.main_signals_after(route.runs[-1]) and not station.protection.overlap(working, route):
            yield f"the route from {start} to {route.sections[-1]} has no overlap: it needs that track or its points."


def _returning(plan: Plan, start: str, way: Route) -> str:
    """A way may come round to where it has been, or only cross over into another part of a section that it has left."""
    after, last = plan.runs_after(way.runs[-1]), way.sections[-1]
    used = {piece for run in way.runs for piece in run.pieces}
    if any(not used.isdisjoint(run.pieces) for run in after):
        return f"from {start} a train could go round by {last} and meet no signal; that is refused."
    return f"from {start} there is no route by {last} back into {after[0].section}: a route enters a section only once."
