"""Track feeds: how a real train is made to obey."""

from controller.interlocking.conditions import Condition, any_of, is_
from controller.interlocking.model import Text
from controller.signalling.builder import Builder
from controller.signalling.halt import RUNNING
from controller.signalling.movement import Movements, stage_of
from controller.signalling.order import NO_ORDER, ORDER, Orders
from controller.signalling.words import worded
from controller.signalling.working import passing
from controller.track.elements import Signal, Way
from controller.track.plan import MAIN_FEED, SLOW, feed_of, preset_of

_RUN_ON_SECONDS = 5  # for a locomotive that pushes to get over a stop section
_BUTTON_SECONDS = 10  # a button held on a tablet that went away must not stay held


def build(builder: Builder, movements: Movements, orders: Orders) -> None:
    builder.indication(MAIN_FEED, Text("the main feed", "de hoofdvoeding"), "off", on=RUNNING & _supervised(builder))

    def ordered(way: Way) -> Condition:
        return is_(ORDER, *(name for name, route in orders.routes.items() if route.runs[0].way == way))

    label = Text("slow running", "langzaam rijden")
    builder.indication(SLOW, label, "off", east=ordered("east"), west=ordered("west"), sight=any_of(builder.on_sight))
    for mast in builder.plan.masts.values():
        label = Text("the stop section of {}", "de stopsectie van {}").format(mast[0].name)
        off = any_of(builder.shows_off(signal.id) for signal in mast)
        if mast[0].shunting and not mast[0].main:
            off |= _preset(builder, mast[0], movements)
        is_live = off | _passable(builder, mast[0], movements, orders)
        builder.indication(feed_of(mast[0].id), label, "off", on=RUNNING & is_live)
    for section, halted in builder.halting.items():
        label = Text("the feed of {}", "de voeding van {}").format(builder.label(section))
        builder.indication(feed_of(section), label, "off", on=RUNNING & (~halted | orders.over(section)))


def _supervised(builder: Builder) -> Condition:
    """With no output for slow running, a train moves on an order or on sight only while a button is held."""
    if builder.installation.slow_output:
        return RUNNING
    button = builder.handle("order.button", Text("the shunting button", "de rangeerknop"), worded("up", "down"))
    builder.after(_BUTTON_SECONDS, is_(button, "down"), {button: "up"})
    return NO_ORDER & ~any_of(builder.on_sight) | is_(button, "down")


def _preset(builder: Builder, signal: Signal, movements: Movements) -> Condition:
    """A shunt signal on a running line does not hold a train whose route leads past it."""
    assert signal.approach
    is_led_past = movements.held(*signal.approach) & movements.held(*signal.beyond) & RUNNING
    is_led_past &= any_of(map(movements.takes, builder.plan.runs_beyond(signal)))
    label = Text("the route past {}", "de rijweg langs {}").format(builder.label(signal.id))
    builder.indication(preset_of(signal), label, "off", on=is_led_past)
    return is_led_past


def _passable(builder: Builder, signal: Signal, movements: Movements, orders: Orders) -> Condition:
    """The cases in which a stop section is live although its signal is at stop."""
    if signal.approach is None:
        return is_(passing(signal.id), "yes")
    approach, way = signal.approach
    under_way = any_of(
        movements.held(section, way) & is_(stage_of(section), "leaving") & movements.reached(*signal.beyond)
        for section in movements.watched([approach])
    )
    ordered = orders.passing(signal) | orders.where(approach, lambda route: route.way_in(approach) != way)
    return under_way | _other_way(builder, signal, *signal.approach.back, movements) | ordered


def _other_way(builder: Builder, signal: Signal, approach: str, way: Way, movements: Movements) -> Condition:
    """A train that we have signalled comes past the back of the signal.

    Where that train ends its route in this section it may be reversed, so the feed goes dead again once it is in.
    """
    held = movements.held(approach, way)
    runs = builder.plan.runs(approach, way)
    runs_on = not any(builder.plan.is_buffer(run.exit) for run in runs)
    if (runs_on and not any(map(builder.plan.main_signals_after, runs))) or not movements.watched([approach]):
        return held
    arrived = builder.inner(signal.id, "arrived", "no", "yes")
    standing = movements.held_last(approach, way) & is_(stage_of(approach), "entered")
    builder.after(_RUN_ON_SECONDS, standing & RUNNING, {arrived: "yes"})
    builder.settle(~standing, {arrived: "no"})
    return held & is_(arrived, "no")
