"""What a valid track plan probably lacks."""

from collections.abc import Iterator

from controller.station.station import Station


def advice(station: Station) -> Iterator[str]:
    plan = station.plan
    for working in station.workings.values():
        signal = working.signal
        approach = plan.approach(signal)
        start = f"signal {signal.name}" if approach else signal.name
        for ring in plan.rings(signal.node, signal.way):
            yield f"from {start} a train could go round by {ring.sections[-1]} and meet no signal; that is refused."
        if working.routes and all(approach in route.sections for route in working.routes):
            yield f"{start} leads only round to {approach}, so a waiting train keeps it at stop; add a second signal."
        unguarded = (name for route in working.routes for name in route.lies if name.startswith("point."))
        for point in dict.fromkeys(() if approach else unguarded):
            if point not in station.parts.keyed:
                yield f"no signal faces trains from {start} before {point}; add one, or see which way yours faces."
