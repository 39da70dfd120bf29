"""Gives back the track that was held for a train that has been lifted off."""

from collections.abc import Callable, Iterator

from controller.interlocking.conditions import Values
from controller.signalling.movement import way_of
from controller.signalling.order import ORDER
from controller.signalling.working import SignalWorking, points_set, release_button
from controller.station.station import Station
from controller.track.elements import WAYS, Course, Way


def releases(station: Station, section: str, before: Values, values: Callable[[], Values]) -> Iterator[str]:
    """The commands that end what the train in this section had: its order, and the track that was held for it.

    Each is worked out once the one before has been given.
    """
    order = station.orders.routes.get(values()[ORDER])
    if order and section in order.sections and all(values()[each] == "clear" for each in order.sections):
        yield f"set {ORDER} none"
    for way in (way for way in WAYS if way == before.get(way_of(section))):
        yield from _sealed_releases(station, section, way, values)


def _sealed_releases(station: Station, section: str, way: Way, values: Callable[[], Values]) -> Iterator[str]:
    """Works the release of each signal that the train had passed, unless the locking would refuse it."""
    for course in _held_ahead(station, values(), Course(section, way)):
        held = course.section
        workings = [working for working in station.workings.values() if working.post and course in working.courses]
        # The points behind a train may have been moved, so a signal whose route still lies there is only a first guess.
        workings.sort(key=lambda working: not _is_laid_over(working, held, values()))
        for working in workings:
            button = release_button(working)
            is_allowed = station.model.accepts(f"press {button}", {**values(), button: "unsealed"})
            if is_allowed and values()[way_of(held)] == course.way and not working.off.holds(values()):
                yield from (f"unseal {button}", f"press {button}")


def _is_laid_over(working: SignalWorking, section: str, values: Values) -> bool:
    return any(section in route.sections and points_set(route).holds(values) for route in working.routes)


def _held_ahead(station: Station, values: Values, first: Course) -> list[Course]:
    """This section and those after it, as far as they are empty and held for the same train."""
    found, unwalked = [], [first]
    while unwalked:
        course = unwalked.pop()
        if course not in found and values[course.section] == "clear":
            if values.get(way_of(course.section)) == course.way:
                found.append(course)
            if course == first or course in found:
                ends = station.plan.ends(course.section)
                unwalked += [end.onward for end in ends if end.way == course.way and end.onward]
    return found
