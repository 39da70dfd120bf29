"""Says from where the autopilot cannot run a train."""

from collections.abc import Iterator

from controller.operation.goals import Goals
from controller.operation.lookahead import Lookahead
from controller.station.station import Station
from controller.track.elements import Course


def unworkable(station: Station) -> Iterator[str]:
    origins = Lookahead(station, Goals(station)).origins()
    for origin in (origin for origin, can_get_on in origins.items() if not can_get_on):
        if not isinstance(origin, Course):
            yield f"no signals lead a train from {origin} out again, so the autopilot sends none from there."
    if origins and not any(origins.values()):
        yield "the autopilot cannot work this plan: wherever a train starts, its signals leave it stranded."
