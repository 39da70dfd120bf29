"""A neighbour that is another seinhuis. No train goes there unless it has accepted that very train."""

from collections.abc import Mapping

from controller.apparatus.block import neighbour
from controller.files.problems import InputError, unknown
from controller.files.schema import Spec
from controller.interlocking.conditions import Condition, any_of, is_
from controller.interlocking.model import Need, Role, Text
from controller.signalling.builder import Builder
from controller.signalling.site import Apparatus, Site
from controller.signalling.words import worded
from controller.signalling.working import SignalWorking
from controller.track.plan import Plan

_STATES = {
    "idle": Text("idle", "in rust"),
    "asked": Text("offering us a train", "bezig ons een trein aan te bieden"),
    "accepted": Text("ready for our train", "klaar voor onze trein"),
    "both": Text("ready for our train, and offering us one", "klaar voor onze trein, en biedt er een aan"),
}


def link(name: str) -> str:
    return f"link.{name}"


def expected(name: str) -> str:
    """We have accepted a train from there, and it has not come yet."""
    return f"{link(name)}:expected"


def offered(name: str) -> str:
    return f"{name}.offer"


def asks(name: str) -> Condition:
    return is_(link(name), "asked", "both")


def is_single(workings: Mapping[str, SignalWorking], plan: Plan, name: str) -> bool:
    """The neighbour's trains come to us over the same track as ours go there."""
    arriving = workings[f"signal.{name}"].signal.beyond.section
    return any(arriving in each.sections for each in neighbour.exit_signals(plan, name, workings))


def _build(builder: Builder, name: str, workings: Mapping[str, SignalWorking]) -> None:
    if name not in builder.plan.neighbours.values():
        raise InputError(unknown("neighbour", name, set(builder.plan.neighbours.values())))
    label = Text("the seinhuis at {}", "het seinhuis te {}").format(builder.title(name))
    state = builder.element(link(name), label, _STATES, Role.INPUT)
    coming = builder.inner(state, "expected", "no", "yes")
    sender, exits = workings[f"signal.{name}"], neighbour.exit_signals(builder.plan, name, workings)
    sender.need_to_clear(Need(asks(name)))
    sender.when_passed(coming, "no")
    builder.react(sender.off, {coming: "yes"})
    builder.rule(f"withdrawn {name}", {coming: "no", sender.signal.id: "stop"})
    for route in sender.routes:  # even while its signal has fallen, for the far end may not know that
        builder.reserve(sender.signal, route, is_(coming, "yes"))
    sending = Text("{} is sending us a train", "{} zendt ons een trein").format(builder.title(name))
    for each in exits:
        each.need_to_clear(Need(is_(state, "accepted", "both")))
        if is_single(workings, builder.plan, name):
            each.need_to_clear(Need(is_(coming, "no"), reason=sending))
    label = Text("the offer of a train to {}", "het aanbod aan {}").format(name)
    offer = builder.handle(offered(name), label, worded("off", "on"))
    builder.react(any_of(each.off for each in exits), {offer: "off"})
    builder.control(offer, "latch", name, "desk", "", caption=Text("offer a train", "trein aanbieden"))


class NoTables(Spec):
    """The command line names the linked neighbours, so the file has nothing for them."""


class FarEnds(Apparatus[NoTables]):
    """The neighbours that are linked to us."""

    tables = NoTables

    def reserve(self, site: Site) -> None:
        for name in sorted(site.builder.installation.linked):
            _build(site.builder, name, site.workings)
