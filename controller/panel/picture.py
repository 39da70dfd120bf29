"""What the browser is told: the station once, and then its state."""

from functools import lru_cache
from typing import Any

from controller.apparatus.bridges.bridge import Bridges
from controller.apparatus.roads import barriers
from controller.apparatus.roads.crossing import AutomaticCrossings
from controller.interlocking.conditions import Condition, Values, matching
from controller.operation.autopilot import Autopilot
from controller.operation.desk import Desk
from controller.operation.goals import Goal
from controller.panel import trains
from controller.panel.doubts import doubts
from controller.station.station import Station
from controller.track.elements import Piece, Point
from controller.track.geometry import Node
from controller.track.plan import Plan


def _piece(plan: Plan, piece: Piece) -> dict[str, Any]:
    """With how the points must lie for any train to use it."""
    ways = [run.lies.items() for run in plan.runs(piece.section, "east") if piece in run.pieces]
    needs = {name: lie for name, lie in ways[0] if all((name, lie) in way for way in ways)} if ways else {}
    return {"ends": [piece.west, piece.east], "needs": needs}


def _point(point: Point, node: Node, plan: Plan) -> dict[str, Any]:
    legs = {passage.lies[point.id]: passage.other.far_from(node) for passage in plan.passages[node]}
    return {"id": point.id, "at": node, "legs": legs}


def _junction(point: Point, node: Node, plan: Plan) -> dict[str, Any]:
    """A three-way or a slip, with each way through it."""
    passages = [
        {"ends": [one.far_from(node), other.far_from(node)], "needs": lies} for one, other, lies in plan.passages[node]
    ]
    return {"id": point.id, "kind": point.kind, "at": node, "passages": passages}


def _roads(station: Station) -> list[dict[str, Any]]:
    roads = [
        (barriers.element(name, each), "barriers", each.name, each.at, each.section)
        for name, each in station.apparatus(barriers.WorkedBarriers).spec.barriers.items()
    ]
    roads += [
        (f"crossing.{name}", each.kind, f"{each.kind} {name}", each.at, each.section)
        for name, each in station.apparatus(AutomaticCrossings).spec.crossings.items()
    ]
    return [
        {"id": id_, "kind": kind, "name": name, "at": at, "sections": [f"track.{section}" for section in sections]}
        for id_, kind, name, at, sections in roads
    ]


def describe(station: Station) -> dict[str, Any]:
    plan, spec, model = station.plan, station.spec, station.model
    bridges = [
        {"id": name, "sections": plan.movables[name], "water": each.water}
        for name, each in station.apparatus(Bridges).spec.bridges.items()
    ]
    return {
        "name": station.parts.translated(spec.name),
        "rulebook": spec.rulebook,
        "sections": {name: [_piece(plan, piece) for piece in pieces] for name, pieces in plan.sections.items()},
        "points": [_point(point, node, plan) for node, point in plan.points.items() if point.kind == "plain"],
        "junctions": [_junction(point, node, plan) for node, point in plan.points.items() if point.kind != "plain"],
        "diamonds": list({each.at: None for each in plan.diamonds if not each.is_overlap}),
        "flyovers": [
            {"at": each.at, "along": [upper.west, upper.east]}
            for each in plan.meetings
            for upper in [each.one if each.other.section in each.one.over else each.other]
            if upper.over & {each.one.section, each.other.section} and each not in plan.diamonds
        ],
        "hidden": [f"track.{name}" for name, each in spec.track.items() if each.hidden],
        "gaps": [
            {"at": end.node, "toward": end.piece.far_from(end.node)}
            for section in plan.reversing
            for end in plan.ends(section)
        ],
        "derailers": [{"id": name, "at": node} for node, name in plan.derailers.items()],
        "bridges": bridges,
        "roads": _roads(station),
        "buffers": [[node, plan.meeting[node][0].far_from(node)] for node in plan.meeting if plan.is_buffer(node)],
        "neighbours": [
            {"id": name, "name": each.name, "at": each.at, "double": bool(each.arrives_at)}
            for name, each in spec.neighbours.items()
        ],
        "signals": [
            {"id": f"signal.{name}", **each.model_dump(include={"kind", "at", "faces", "side", "of"})}
            for name, each in spec.signals.items()
            if not any(name in other.of for other in spec.signals.values() if other.kind == "group")
        ],
        "spoken": {
            name: station.parts.spoken(name) for name in (*plan.sections, *(f"signal.{each}" for each in spec.signals))
        },
        "mechanisms": [name for name in plan.mechanisms if name in model.elements],
        "posts": [(post, station.parts.title(post)) for post in station.parts.posts],
        "controls": [
            {**vars(control), "pressed": f"press {control.id}" in model.rules} for control in station.parts.controls
        ],
        "elements": {name: {"label": each.label, "values": each.values} for name, each in model.elements.items()},
    }


def state(desk: Desk) -> dict[str, Any]:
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
    """When each section is lit as part of a route."""
    movements = station.movements
    lit = {s: movements.held(s) | movements.reserved(s) | station.orders.over(s) for s in station.plan.sections}
    for working in (each for each in station.workings.values() if not each.automatic):
        for route in working.routes:
            for section in route.sections:
                lit[section] |= working.off & matching(route.lies)
    return lit


def routed(station: Station, values: Values) -> list[str]:
    return [section for section, lit in _routed(station).items() if lit.holds(values)]


def _failed(desk: Desk) -> list[str]:
    """The detectors and mechanisms of the emulator that somebody has broken."""
    if not desk.emulator:
        return []
    railway = desk.emulator.railway
    return sorted([*railway.forced, *(name for name, each in railway.mechanisms.items() if each.stuck)])


def task(name: str, goal: Goal, station: Station) -> dict[str, Any]:
    """One of the coach's tasks. A route has the signal where it starts, and its line on the drawing."""
    if not goal.route:
        return {"name": name, "title": goal.title}
    working, route = goal.route
    steps = [(piece, run.way) for run in route.runs for piece in run.pieces]
    line = [steps[0][0].at(steps[0][1], 0), *(piece.end(way) for piece, way in steps)]
    return {"name": name, "title": goal.title, "from": station.parts.label(working.signal.id), "line": line}


def live(desk: Desk, autopilot: Autopilot | None) -> dict[str, Any]:
    """The state, and what only the drawing needs."""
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
