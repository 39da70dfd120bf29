"""Groups the doubtful sections so that one tap on the panel answers for one train."""

from typing import Any

from controller.runtime.controller import Controller
from controller.signalling.movement import stage_of, way_of
from controller.track.elements import End


def doubts(controller: Controller) -> list[dict[str, Any]]:
    """Returns each group, and whether its train has vanished rather than stands where no detector sees it now."""
    ungrouped, vanished = controller.inputs.doubtful(), controller.inputs.vanished()
    groups = []
    while ungrouped:
        group = [ungrouped.pop(0)]
        for section in group:
            for end in controller.station.plan.ends(section):
                if end.beyond in ungrouped and _may_be_one_train(controller, section, end):
                    ungrouped.remove(end.beyond)
                    group.append(end.beyond)
        groups.append({"sections": group, "vanished": any(section in vanished for section in group)})
    return groups


def _may_be_one_train(controller: Controller, section: str, end: End) -> bool:
    """Says whether one train may stand on both sides of this end of a section.

    A signal parts two trains, unless one is passing it. At a first start nothing is known, and all is one group.
    """
    values, known = controller.values, controller.inputs.known
    beyond = str(end.beyond)
    if section not in known or beyond not in known:
        return section not in known and beyond not in known
    has_signal = any((end.node, each) in controller.station.plan.masts for each in (section, beyond))
    rear = section if values[way_of(section)] == end.way else beyond
    is_one_way = (values[way_of(section)] == values[way_of(beyond)]) != end.turns
    return not has_signal or (is_one_way and values[stage_of(rear)] == "leaving")
