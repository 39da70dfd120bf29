"""Carries out the commands for a train of the roster."""

from controller.driving.driver import Mode
from controller.driving.fleet import Fleet
from controller.driving.road import Instruction
from controller.files.problems import InputError
from controller.interlocking.refusal import Refusal
from controller.operation import sighting
from controller.operation.language import Statement
from controller.runtime.controller import Controller
from controller.signalling.order import ORDER
from controller.track.elements import Course
from controller.track.heading import way_toward


def execute(fleet: Fleet, controller: Controller, statement: Statement, who: str) -> Refusal | None:
    plan = controller.station.plan
    refusal = None
    match (statement.verb, *statement.words):
        case ("name", name, "at", neighbour):
            fleet.name_at(name, neighbour)
        case ("name", name, "on", section, "toward", toward):
            fleet.name_on(name, Course(section, way_toward(plan, section, toward)))
        case ("remove", name):
            fleet.forget(name)
        case ("stop", name):
            fleet.placed(name)[0].stop()
        case ("turn", name):
            fleet.placed(name)[0].turn()
        case ("throttle", name, step):
            fleet.placed(name)[0].by_hand(Mode.PANEL, int(step))
        case ("shunt", name, "to", goal):
            refusal = _shunt(fleet, controller, name, goal, who)
        case ("drive", name, *goal):
            driver, place = fleet.placed(name)
            if place.yard and not place.is_leaving:
                driver.turn()
            driver.drive(Instruction(goal[1] if goal else None))
    controller.note(who, str(statement), f"refused: {refusal.message}" if refusal else "done")
    fleet.act()
    fleet.save()
    return refusal


def _shunt(fleet: Fleet, controller: Controller, name: str, goal: str, who: str) -> Refusal | None:
    """Gives the order to the goal, and drives the train on it, turned first if it faces the other way."""
    driver, place = fleet.placed(name)
    if not place.runs:
        raise InputError(f"train {name} is at {fleet.where()[name]}; an order starts from one of our sections")
    station = controller.station
    origin = sighting.origin_of(station, sighting.of_driven(driver, place, station), goal)
    if origin == goal:
        return None
    if refusal := controller.command(f"order {origin} to {goal}", who):
        return refusal
    if route := station.orders.routes.get(controller.values[ORDER]):
        if route.runs[0].course not in (run.course for run in place.runs):
            driver.turn()
        driver.drive(Instruction(goal, has_order=True))
    return None
