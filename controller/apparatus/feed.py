"""Track feeds: how a real train is made to obey."""

from controller.apparatus import neighbour
from controller.apparatus.builder import Builder
from controller.apparatus.halt import RUNNING
from controller.apparatus.movement import Movements, stage_of
from controller.apparatus.order import NO_ORDER, ORDER, Orders
from controller.apparatus.words import worded
from controller.interlocking.conditions import Condition, any_of, is_
from controller.interlocking.model import Text
from controller.plan import MAIN_FEED, SLOW, WAYS, Signal, feed_of, opposite

_BUTTON_SECONDS = 10  # a button held on a tablet that went away must not stay held


def build(b: Builder, movements: Movements, orders: Orders) -> None:
    b.indication(MAIN_FEED, Text("the main feed", "de hoofdvoeding"), "off", on=RUNNING & _supervised(b))
    by_way = {way: is_(ORDER, *(n for n, route in orders.routes.items() if route.way == way)) for way in WAYS}
    b.indication(SLOW, Text("slow running", "langzaam rijden"), "off", east=by_way["east"], west=by_way["west"])
    for mast in b.plan.masts.values():
        label = Text("the stop section of {}", "de stopsectie van {}").format(mast[0].id.removeprefix("signal."))
        off = any_of(b.shows_off(signal.id) for signal in mast)
        b.indication(feed_of(mast[0].id), label, "off", on=RUNNING & (off | _passable(b, mast[0], movements, orders)))
    for section, halted in b.halting.items():
        label = Text("the feed of {}", "de voeding van {}").format(b.label(section))
        b.indication(feed_of(section), label, "off", on=RUNNING & (~halted | orders.over(section)))


def _supervised(b: Builder) -> Condition:
    """With no output for slow running, a train moves on an order only while a button is held."""
    if b.fitting.slow_output:
        return RUNNING
    button = b.handle("order.button", Text("the shunting button", "de rangeerknop"), worded("up", "down"))
    b.after(_BUTTON_SECONDS, is_(button, "down"), {button: "up"})
    return NO_ORDER | is_(button, "down")


def _passable(b: Builder, signal: Signal, movements: Movements, orders: Orders) -> Condition:
    """Why a stop section is live although its signal is at stop."""
    approach = b.plan.approach(signal)
    if approach is None:
        return is_(neighbour.passing(b.plan.neighbours[signal.node]), "yes")

    beyond = [run.section for run in b.plan.runs_from(signal.node, signal.way)]
    passing = any_of(
        movements.held(section, signal.way)
        & is_(stage_of(section), "leaving")
        & any_of(movements.reached(each, signal.way) for each in beyond)
        for section in movements.watched([approach])
    )
    other_way = movements.held(approach, opposite(signal.way))
    ordered = orders.passing(signal) | orders.where(approach, lambda route: route.way != signal.way)
    return passing | other_way | ordered
