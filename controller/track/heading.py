"""Which way a train faces when a person says that it faces a neighbour."""

from controller.files.problems import InputError
from controller.track.elements import WAYS, Course, Way, opposite
from controller.track.plan import Plan


def way_toward(plan: Plan, section: str, toward: str) -> Way:
    """The way of a train in this section. `toward` is a neighbour, or a way for a layout that has none."""
    if toward in WAYS:
        return next(way for way in WAYS if way == toward)
    seen = set[Course | None]()
    unwalked = [(way, Course(section, way)) for way in WAYS]
    for way, course in unwalked:  # the nearest comes first
        ends = [end for end in plan.ends(course.section) if end.way == course.way]
        if any(plan.neighbours.get(end.node) == toward for end in ends):
            return way
        unwalked += [(way, end.onward) for end in ends if end.onward and end.onward not in seen]
        seen.update(end.onward for end in ends)
    # The neighbour lies on another track, so the train faces that end of the station.
    for node in (node for node, name in plan.neighbours.items() if name == toward):
        return opposite(plan.meeting[node][0].way_from(node))
    raise InputError(f"no track leads from {section} to {toward}")
