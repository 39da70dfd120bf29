"""What the browser is told: the station once, and then its state. `static/types.js` has the same shapes."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from controller.apparatus.bridges.bridge import Bridges
from controller.apparatus.roads import barriers
from controller.apparatus.roads.crossing import AutomaticCrossings
from controller.interlocking.conditions import Condition, Values, matching
from controller.interlocking.model import Text
from controller.operation.autopilot import Autopilot
from controller.operation.desk import CommandDesk
from controller.operation.goals import Goal
from controller.panel import trains
from controller.panel.doubts import doubts
from controller.signalling.parts import Control
from controller.station.station import Station
from controller.track.elements import Piece, Point
from controller.track.geometry import Node
from controller.track.plan import Plan

_ON_THE_DIAGRAM = ("track.", "signal.", "point.", "derailer.")


def _piece(plan: Plan, piece: Piece) -> dict[str, Any]:
    """Describes a piece of track, with how the points must lie for any train to use it."""
    ways = [run.lies.items() for run in plan.runs(piece.section, "east") if piece in run.pieces]
    needs = {name: lie for name, lie in ways[0] if all((name, lie) in way for way in ways)} if ways else {}
    return {"ends": [piece.west, piece.east], "needs": needs}


def _point(point: Point, node: Node, plan: Plan) -> dict[str, Any]:
    legs = {passage.lies[point.id]: passage.other.far_from(node) for passage in plan.passages[node]}
    return {"id": point.id, "at": node, "legs": legs}


def _junction(point: Point, node: Node, plan: Plan) -> dict[str, Any]:
    """Describes a three-way or a slip, with each way through it."""
    passages = [
        {"ends": [one.far_from(node), other.far_from(node)], "needs": lies} for one, other, lies in plan.passages[node]
    ]
    return {"id": point.id, "kind": point.kind, "at": node, "passages": passages}


def _roads(station: Station) -> Iterator[dict[str, Any]]:
    def road(element: str, kind: str, name: object, at: Node, sections: Iterable[str]) -> dict[str, Any]:
        return {"id": element, "kind": kind, "name": name, "at": at, "sections": [f"track.{each}" for each in sections]}

    for name, worked in station.apparatus(barriers.WorkedBarriers).spec.barriers.items():
        yield road(barriers.element(name, worked), "barriers", worked.name, worked.at, worked.section)
    for name, crossing in station.apparatus(AutomaticCrossings).spec.crossings.items():
        yield road(f"crossing.{name}", crossing.kind, f"{crossing.kind} {name}", crossing.at, crossing.section)


def _flyovers(plan: Plan) -> Iterator[dict[str, Any]]:
    for meeting in plan.meetings:
        one, other = meeting.one, meeting.other
        upper = one if other.section in one.over else other
        if upper.over & {one.section, other.section} and meeting not in plan.diamonds:
            yield {"at": meeting.at, "along": [upper.west, upper.east]}


def _control(control: Control, station: Station) -> dict[str, Any]:
    """The tag of a key and the number of a window are stamped in metal, so they have no Dutch."""
    is_stamped = control.kind in ("lock", "window", "blokknopsper")
    plate = Text.both(control.plate) if is_stamped else station.parts.bilingual(control.plate)
    return {**vars(control), "plate": plate, "pressed": f"press {control.id}" in station.model.rules}


def describe(station: Station) -> dict[str, Any]:
    """Returns what never changes while a station runs: its drawing, its controls and its elements."""
    plan, spec, model = station.plan, station.spec, station.model
    bridges = [
        {"id": name, "sections": plan.movables[name], "water": each.water}
        for name, each in station.apparatus(Bridges).spec.bridges.items()
    ]
    grouped = {member for signal in spec.signals.values() if signal.kind == "group" for member in signal.of}
    return {
        "name": station.parts.translated(spec.name),
        "sections": {name: [_piece(plan, piece) for piece in pieces] for name, pieces in plan.sections.items()},
        "points": [_point(point, node, plan) for node, point in plan.points.items() if point.kind == "plain"],
        "junctions": [_junction(point, node, plan) for node, point in plan.points.items() if point.kind != "plain"],
        "diamonds": list(dict.fromkeys(each.at for each in plan.diamonds if not each.is_overlap)),
        "flyovers": list(_flyovers(plan)),
        "hidden": [f"track.{name}" for name, each in spec.track.items() if each.hidden],
        "gaps": [
            {"at": end.node, "toward": end.piece.far_from(end.node)}
            for section in plan.reversing
            for end in plan.ends(section)
        ],
        "derailers": [{"id": name, "at": node} for node, name in plan.derailers.items()],
        "bridges": bridges,
        "roads": list(_roads(station)),
        "buffers": [[node, plan.meeting[node][0].far_from(node)] for node in plan.meeting if plan.is_buffer(node)],
        "neighbours": [
            {"id": name, "name": station.parts.title(name), "at": each.at, "double": bool(each.arrives_at)}
            for name, each in spec.neighbours.items()
        ],
        "signals": [
            {"id": f"signal.{name}", **each.model_dump(include={"kind", "at", "faces", "side", "of"})}
            for name, each in spec.signals.items()
            if name not in grouped
        ],
        "spoken": {name: station.parts.spoken(name) for name in model.elements if name.startswith(_ON_THE_DIAGRAM)},
        "mechanisms": [name for name in plan.mechanisms if name in model.elements],
        "posts": [(post, station.parts.title(post)) for post in station.parts.posts],
        "controls": [_control(control, station) for control in station.parts.controls],
        "elements": {name: {"label": each.label, "values": each.values} for name, each in model.elements.items()},
    }


def state(desk: CommandDesk) -> dict[str, Any]:
    """Returns the state as `/api/state` gives it."""
    controller = desk.controller
    elements = {name: controller.values[name] for name in controller.station.model.elements}
    return {
        "station": controller.station.spec.name,
        "elements": elements | {f"train.{name}": place for name, place in desk.trains().items()},
        "mode": controller.wiring.mode,
        "faults": [fault.en for fault in controller.faults()],
        "notices": [notice.en for notice in controller.notices()],
        "doubtful": controller.inputs.doubtful(),
        "calls": [{"from": each.caller, "to": each.callee, "about": each.subject} for each in desk.telephone.calls],
    }


@lru_cache(maxsize=1)
def _routed(station: Station) -> dict[str, Condition]:
    """Returns, for each section, when it is lit as part of a route."""
    movements = station.movements
    lit = {
        section: movements.held(section) | movements.reserved(section) | station.orders.over(section)
        for section in station.plan.sections
    }
    for working in (each for each in station.workings.values() if not each.automatic):
        for route in working.routes:
            for section in route.sections:
                lit[section] |= working.off & matching(route.lies)
    return lit


def routed(station: Station, values: Values) -> list[str]:
    return [section for section, lit in _routed(station).items() if lit.holds(values)]


def _failed(desk: CommandDesk) -> list[str]:
    """Returns the detectors and mechanisms of the emulator that somebody has broken."""
    if not desk.emulator:
        return []
    railway = desk.emulator.railway
    return sorted([*railway.forced, *(name for name, each in railway.mechanisms.items() if each.stuck)])


def task(name: str, goal: Goal, station: Station) -> dict[str, Any]:
    """Describes one of the coach's tasks. A route has the signal where it starts, and its line on the drawing."""
    if not goal.route:
        return {"name": name, "title": goal.title}
    working, route = goal.route
    first = route.runs[0]
    line = [first.pieces[0].at(first.way, 0)]
    line += [piece.end(run.way) for run in route.runs for piece in run.pieces]
    return {"name": name, "title": goal.title, "from": station.parts.label(working.signal.id), "line": line}


def live(desk: CommandDesk, autopilot: Autopilot | None) -> dict[str, Any]:
    """Returns a frame for the browsers: the state, and what only the drawing needs."""
    controller, station = desk.controller, desk.controller.station
    return state(desk) | {
        "faults": controller.faults(),
        "notices": controller.notices(),
        "calls": [vars(each) for each in desk.telephone.calls],
        "doubts": doubts(controller),
        "caption": autopilot and autopilot.caption,
        "command": autopilot.command if autopilot and autopilot.caption else None,
        "failed": _failed(desk),
        "piloted": sorted(station.parts.posts.keys() - autopilot.taken()) if autopilot else [],
        "routed": routed(station, controller.values),
        "trains": trains.drawn(desk),
        "roster": trains.roster(desk),
        "timetable": trains.board(autopilot.timetable) if autopilot and autopilot.timetable else None,
    }
