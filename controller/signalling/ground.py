"""Points and derailers that are thrown on the ground, by hand, once something has unlocked them."""

from controller.files.document import Word
from controller.files.problems import InputError
from controller.interlocking.conditions import Condition, Is, any_of
from controller.interlocking.model import Need
from controller.signalling import movable
from controller.signalling.builder import Builder
from controller.signalling.movement import Movements
from controller.signalling.order import Orders
from controller.track.elements import Way


def movable_named(builder: Builder, name: Word) -> str:
    free = [
        each
        for each in builder.plan.movables
        if each not in builder.worked and each not in builder.plan.bridges.values()
    ]
    if name not in free:
        raise InputError(name.unknown("point or derailer that nothing else works", free))
    return str(name)


def halt_train(builder: Builder, movements: Movements, section: str, way: Way, unlocked: Condition) -> Condition:
    """Cuts a section's feed while a siding is unlocked. Gives the condition that its train has come there."""
    builder.cut_feed(section, unlocked)
    return movements.reached(section, way)


def lock_with(builder: Builder, name: str, keys: list[Is], orders: Orders, stands: Condition, source: str) -> None:
    """The point moves only with one of these keys in its lock, and keeps that key until it is back at rest."""
    idle = orders.need_idle(builder.plan.movables[name], unless=stands)
    movable.worked_directly(builder, name)
    builder.unlock_with(name, keys, stands)
    builder.need_to_move(name, Need(any_of(keys), source), *idle)
    for in_lock in keys:
        [place] = in_lock.among
        builder.need(f"set {in_lock.variable} {place}", *idle)
        is_back = movable.need_lying(builder, name, builder.variables[name].rest, source)
        builder.need_to_leave(in_lock.variable, place, *is_back)


def draw(builder: Builder, name: str, post: str, group: str) -> None:
    kind, _, number = name.partition(".")
    builder.control(name, kind, post, group, number)
