"""Levers and a safe locking, worked out from the track plan.

A reversed signal lever reserves its route. That locks the points on it and shuts out every route that touches it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from controller.apparatus.frames.lever import LeverSpec, PostSpec, calling_on
from controller.files.document import Word
from controller.files.problems import InputError
from controller.interlocking.conditions import any_of, is_, matching
from controller.interlocking.model import Need, Text
from controller.signalling.builder import Builder
from controller.signalling.movement import Movements
from controller.signalling.site import Site
from controller.signalling.working import SignalWorking, points_set

DERIVED = "derived"
_NO_ROUTE = Text("the points give {} no route", "de wissels geven {} geen rijweg")


def complete(posts: Mapping[Word, PostSpec], site: Site) -> dict[Word, PostSpec]:
    """Gives the post with derived locking a lever for each signal and movable that has none."""
    deriving = [name for name, post in posts.items() if post.locking == DERIVED]
    if not deriving:
        return dict(posts)
    elsewhere = [lever for name, post in posts.items() if name not in deriving for lever in post.levers.values()]
    if len(deriving) > 1 or any(lever.signal for lever in elsewhere):
        raise InputError(deriving[-1].problem("with derived locking, one post works all the signals"))
    plan = site.builder.plan
    levers = dict(posts[deriving[0]].levers)
    blank = LeverSpec.model_construct()
    wanted = []
    for name, spec in site.spec.signals.items():
        if spec.kind in ("home", "light", "shunt") and f"signal.{name}" not in site.claimed:
            wanted.append((name, blank.model_copy(update={"signal": name})))
        has_lever = any(lever.signal == name for lever in (*levers.values(), *(each for _, each in wanted)))
        if spec.calling_on and has_lever and calling_on(name) not in site.claimed:
            wanted.append((Word(calling_on(name)), blank.model_copy(update={"calls_on": name})))
    for movable in plan.movables:
        kind, _, number = movable.partition(".")
        if movable not in site.claimed and movable not in plan.bridges.values():
            wanted.append((Word(number), blank.model_copy(update={f"{kind}s": [Word(number)]})))
    for name, lever in wanted:
        if levers.setdefault(name, lever) is not lever:
            raise InputError(deriving[0].problem(f"two levers would both be called '{name}'; rename a signal or point"))
    return {**posts, deriving[0]: posts[deriving[0]].model_copy(update={"levers": levers})}


def _signal_levers(
    posts: Mapping[Word, PostSpec], workings: Mapping[str, SignalWorking]
) -> Iterator[tuple[str, SignalWorking]]:
    """The levers whose locking is derived. That of a lever for routes on sight always is."""
    for post, spec in posts.items():
        for name, lever in spec.levers.items():
            working = workings.get(f"signal.{lever.signal or lever.calls_on}")
            if working and (spec.locking == DERIVED or lever.calls_on or working.signal.shunting):
                yield f"{post}.lever.{name}", working


def reserve(builder: Builder, posts: Mapping[Word, PostSpec], workings: Mapping[str, SignalWorking]) -> None:
    for lever, working in _signal_levers(posts, workings):
        for route in working.routes:
            builder.reserve(working.signal, route, is_(lever, "reverse") & points_set(route))


def lock(
    builder: Builder, posts: Mapping[Word, PostSpec], workings: Mapping[str, SignalWorking], movements: Movements
) -> None:
    for lever, working in _signal_levers(posts, workings):
        reason = _NO_ROUTE.format(builder.label(working.signal.id))
        has_a_route = any_of(matching(route.lies) for route in working.routes)
        builder.need(f"set {lever} reverse", Need(has_a_route, DERIVED, reason))
        if lever == working.calling_on_lever and working.levers:
            builder.interlock(lever, "reverse", working.levers[0], "normal", DERIVED)
        for route in working.routes:
            needs = [movements.need_unreserved(section) for section in route.sections]
            needs += [Need(~in_lock) for name in route.lies for in_lock in builder.keyed.get(name, ())]
            for_this_route = [replace(need, source=DERIVED, when=points_set(route)) for need in needs]
            builder.need(f"set {lever} reverse", *for_this_route)
