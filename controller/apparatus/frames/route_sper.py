"""The wisselstraatsper, which holds a route until its train is by."""

from collections.abc import Mapping

from pydantic import Field

from controller.files.schema import Name, OneOrMore, Spec
from controller.interlocking.conditions import any_of, is_
from controller.interlocking.model import Need, Text
from controller.signalling import seal
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, PostName, SectionName
from controller.signalling.movement import Movements, stage_of
from controller.signalling.site import Apparatus, Site
from controller.signalling.working import SignalWorking


class RouteSperSpec(Cited):
    """A lock that holds some handles until a train has passed an isolated rail."""

    post: PostName
    handles: OneOrMore[Name] = Field(
        min_length=1, description="Held from when a signal clears for them, as in trekker.33."
    )
    rail: SectionName = Field(description="The bell rings while the train is on it, and they are free after.")


def _build(
    builder: Builder, specs: list[RouteSperSpec], workings: Mapping[str, SignalWorking], movements: Movements
) -> None:
    ringing: dict[str, list[str]] = {}
    for spec in specs:
        rail, post = f"track.{spec.rail}", str(spec.post)
        pulled = [builder.named(name, builder.find(name, post), "reverse") for name in spec.handles]
        sper = builder.inner(pulled[0].variable, "sper", "free", "engaged", "on")
        ringing.setdefault(post, []).append(sper)
        signals = [each for each in workings.values() if each.levers and rail in each.sections]
        builder.react(is_(sper, "free") & any_of(pulled) & any_of(each.off for each in signals), {sper: "engaged"})
        if movements.watched([rail]):
            ways = dict.fromkeys(way for each in signals for section, way in each.courses if section == rail)
            builder.react(is_(sper, "engaged") & any_of(movements.reached(rail, way) for way in ways), {sper: "on"})
            builder.react(is_(sper, "on") & ~movements.occupied(rail) & ~is_(stage_of(rail), "entered"), {sper: "free"})
        reason = Text("the wisselstraatsper holds it until the train is by", "de wisselstraatsper houdt hem vast")
        for handle in pulled:
            builder.hold(handle.variable, "reverse", Need(is_(sper, "free"), spec.article, reason))
        number = spec.handles[0].rpartition(".")[2]
        button = seal.sealed_button(builder, post, f"release-sper-{number}", Text.both("sper {}").format(number))
        quiet = [*(Need(~each.off) for each in signals), *movements.need_clear([rail]), movements.need_unheld(rail)]
        seal.on_press(builder, button, {sper: "free"}, quiet)
    for post, spers in ringing.items():
        is_on_a_rail = any_of(is_(sper, "on") for sper in spers)
        bell = builder.indication(f"{post}.bell", Text("the bell", "de schel"), "off", on=is_on_a_rail)
        builder.control(bell, "bell", post, "block", "")


class RouteSperTables(Spec):
    """What a station file may say of route spers."""

    route_spers: list[RouteSperSpec] = Field(default_factory=list)


class RouteSpers(Apparatus[RouteSperTables]):
    """The wisselstraatspers of a station, with one bell for each post."""

    tables = RouteSperTables

    def declare(self, site: Site) -> None:
        _build(site.builder, self.spec.route_spers, site.workings, site.movements)
