"""Points, derailers and bridges: things that take time to move, and report how they lie."""

from controller.interlocking.conditions import Condition, all_of, any_of, is_, matching
from controller.interlocking.model import ASSUMED, Need, Role, Text
from controller.signalling.builder import Builder
from controller.signalling.halt import BOARDS_ANSWER, BOARDS_PRESENT
from controller.signalling.words import worded

LOST = "lost"
_POINT_SECONDS = 15
_BRIDGE_SECONDS = 120
_POINT = Text("point {}", "wissel {}")
_AGAINST = Text("the halves of {} would lie against each other", "de helften van {} zouden tegen elkaar liggen")
_NOT_DETECTED = Text("{} is not detected in position", "{} ligt niet in de controle")


def reading(movable: str) -> str:
    """The input that says how the mechanism is detected."""
    return f"{movable}:lies"


def travel(movable: str) -> str:
    """The variable that says whether the mechanism is home, on its way, or overdue."""
    return f"{movable}:travel"


def detected(builder: Builder, movable: str) -> Condition:
    """The mechanism is detected in the position that it was told to take."""
    values = builder.variables[movable].values
    return any_of(all_of([is_(movable, value), is_(reading(movable), value)]) for value in values)


def need_detected(builder: Builder, movable: str, value: str) -> Need:
    """Once the mechanism has been told to take this position, it must be detected there."""
    reason = _NOT_DETECTED.format(builder.label(movable))
    return Need(is_(reading(movable), value), reason=reason, when=is_(movable, value))


def need_in_position(builder: Builder, movable: str) -> list[Need]:
    """The mechanism must be detected as it was told to lie, whichever way that is."""
    return [need_detected(builder, movable, value) for value in builder.variables[movable].values]


def need_lying(builder: Builder, movable: str, value: str, source: str = ASSUMED) -> list[Need]:
    return [Need(is_(movable, value), source), need_detected(builder, movable, value)]


def declare(builder: Builder) -> None:
    for half in builder.plan.blades:
        _declare(builder, half, _POINT.format(builder.spoken(half)), worded("normal", "reverse"), _POINT_SECONDS)
    for point in (point for point in builder.plan.points.values() if point.positions):
        label = _POINT.format(builder.spoken(point.id))
        rest, *others = point.positions
        builder.indication(point.id, label, rest, **{each: matching(point.positions[each]) for each in others})
        if point.never:
            builder.keep_apart(point.never, _AGAINST.format(label))
    for derailer in builder.plan.derailers.values():
        label = Text("derailer {}", "ontspoorblok {}").format(builder.spoken(derailer))
        values = {"on": Text("on the rail", "op de spoorstaaf"), "off": Text("off the rail", "afgelegd")}
        _declare(builder, derailer, label, values, _POINT_SECONDS)
    bridges = dict.fromkeys(builder.plan.bridges.values())
    for bridge in bridges:
        label = Text("the bridge", "de brug") if len(bridges) == 1 else Text.both(bridge)
        _declare(builder, bridge, label, worded("closed", "open"), _BRIDGE_SECONDS)
    for barriers in builder.plan.barriers:
        label = Text("the barrier {}", "de overwegboom {}").format(barriers.partition(".barriers")[2][1:])
        _declare(builder, barriers, Text(*map(str.strip, label)), worded("open", "closed"), _BRIDGE_SECONDS)


def _declare(builder: Builder, movable: str, label: Text, values: dict[str, Text], seconds: float) -> None:
    builder.element(movable, label, values)
    builder.inner(movable, "lies", *values, LOST, role=Role.INPUT)
    state = builder.inner(movable, "travel", "home", "moving", "alarm")
    builder.react(detected(builder, movable), {state: "home"})
    builder.react(~detected(builder, movable) & ~BOARDS_ANSWER, {state: "moving"})
    builder.react(~detected(builder, movable) & is_(state, "home"), {state: "alarm"})
    builder.after(seconds, is_(state, "moving") & BOARDS_ANSWER, {state: "alarm"})
    builder.alarm(is_(state, "alarm"), _NOT_DETECTED.format(label).as_sentence())


def moved(builder: Builder, movable: str, value: str) -> dict[str, str]:
    """The effect of telling the mechanism to take this position."""
    builder.mark_worked(movable)
    return {movable: value, travel(movable): "moving"}


def worked_directly(builder: Builder, movable: str) -> None:
    """Lets `set` move the mechanism, with no lever between."""
    for value in builder.variables[movable].values:
        builder.rule(f"set {movable} {value}", moved(builder, movable, value), [BOARDS_PRESENT], moves=movable)
