"""Barriers that are worked from a post. Interlocked ones must be closed for a signal, and stay so for its train."""

from collections.abc import Mapping

from pydantic import Field

from controller.files.document import Word
from controller.files.schema import Duration, Name, OneOrMore, Spec
from controller.interlocking.conditions import Condition, all_of, any_of, is_
from controller.interlocking.model import Need, Text
from controller.signalling import movable
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, PostName, SectionName, SignalName
from controller.signalling.movement import Movements
from controller.signalling.order import Orders
from controller.signalling.site import Apparatus, Site, Survey
from controller.signalling.words import worded
from controller.signalling.working import SignalWorking, points_set
from controller.track.drawing import Position
from controller.track.elements import Road


class ThroughRunSpec(Spec):
    """The signals of a through run over worked barriers, and what locks the barriers for it."""

    signals: list[SignalName] = Field(description="When all of these work automatically,")
    locked_by: OneOrMore[SectionName] = Field(description="only a train in these sections locks the barriers.")


class EboSpec(Cited):
    """Electric barriers with a button Medewerking and a lamp VERGRENDELD."""

    release: Duration = Field(description="After a route over them is cancelled.")
    automatic: list[ThroughRunSpec] = Field(default_factory=list)


class BarriersSpec(Cited):
    """The barriers of one road, worked from a post."""

    post: PostName
    name: str = Field("", description="The road.")
    at: Position = Field(description="Where the road is drawn.")
    section: OneOrMore[SectionName] = Field(description="One for each track that it crosses.")
    interlocked: bool = False
    ebo: EboSpec | None = None


def element(name: str, spec: BarriersSpec) -> str:
    return f"{spec.post}.{name}"


def _declare(builder: Builder, name: Word, spec: BarriersSpec) -> None:
    barriers = element(name, spec)
    movable.worked_directly(builder, barriers)
    builder.control(barriers, "barriers", spec.post, "road", "", caption=Text.both(spec.name))
    lights = Text("the lights of {}", "de lichten van {}").format(builder.label(barriers))
    up = is_(barriers, "open") & movable.detected(builder, barriers)
    builder.indication(f"{barriers}.lights", lights, "off", on=~up)
    if spec.interlocked or spec.ebo:
        builder.wait_for_barriers(barriers)


def _lock(
    builder: Builder,
    name: Word,
    spec: BarriersSpec,
    workings: Mapping[str, SignalWorking],
    movements: Movements,
    orders: Orders,
) -> None:
    barriers = element(name, spec)
    sections = builder.plan.barriers[barriers]
    if not (spec.interlocked or spec.ebo):
        return
    over: dict[SignalWorking, Condition] = {}  # each signal that can lead over the road, and when it does
    for working in workings.values():
        if routes := [route for route in working.routes if not set(sections).isdisjoint(route.sections)]:
            over[working] = any_of(map(points_set, routes))
    builder.need(f"set {barriers} open", *orders.need_idle(sections, routes=False))
    if spec.ebo:
        held = any_of(movements.held(section) | orders.over(section) for section in sections)
        _ebo(builder, spec, spec.ebo, barriers, over, held, movements)
    else:
        builder.need(f"set {barriers} open", *(Need(~each.off, spec.article, when=when) for each, when in over.items()))


def _ebo(
    builder: Builder,
    spec: BarriersSpec,
    ebo: EboSpec,
    barriers: str,
    over: Mapping[SignalWorking, Condition],
    held: Condition,
    movements: Movements,
) -> None:
    """A signal needs the keeper's Medewerking, and then locks the barriers until its train is by or its time is up."""
    post, closed, source = spec.post, is_(barriers, "closed"), ebo.article
    button = builder.element(f"{post}.button.medewerking", Text.both("'Medewerking'"), worded("up", "down"))
    builder.rule(f"press {button}", {button: "down"})
    builder.react(~closed, {button: "up"})
    for working, when in over.items():
        working.need_throughout(Need(closed, source, when=when), Need(is_(button, "down"), source, when=when))

    runs = [(run, all_of(is_(f"{post}.button.{name}", "up") for name in run.signals)) for run in ebo.automatic]
    by_train = any_of(auto & movements.occupied(f"track.{section}") for run, auto in runs for section in run.locked_by)
    locks = []
    for working, when in over.items():
        name = working.signal.name
        automatic = any_of(auto for run, auto in runs if name in run.signals)
        state = builder.inner(barriers, f"locked-{name}", "no", "yes", "timing")
        locks.append(~is_(state, "no"))
        working.when_passed(state, "no")
        builder.settle(working.off & when & (~automatic | by_train), {state: "yes"})
        builder.settle(is_(state, "yes") & automatic & ~by_train, {state: "no"})
        builder.settle(is_(state, "yes") & ~working.off & ~is_(f"route.{name}", "set"), {state: "timing"})
        builder.after(ebo.release * builder.time_scale, is_(state, "timing"), {state: "no"})
    locked = closed & (any_of(locks) | by_train | held)
    label = Text("lamp VERGRENDELD", "lampje VERGRENDELD")
    is_down_and_locked = locked & movable.detected(builder, barriers)
    lamp = builder.indication(f"{post}.lamp.vergrendeld", label, "off", red=is_down_and_locked)
    lit = builder.inner(lamp, "lit", "no", "yes")
    builder.mark_incidental(lit)
    builder.settle(locked, {lit: "yes"})
    builder.settle(~locked, {lit: "no"})
    builder.need(f"set {barriers} open", Need(is_(lit, "no"), source, Text("{} is lit", "{} brandt").format(label)))
    builder.control(button, "button", post, "road", "", caption=Text.both("Medewerking"))
    builder.control(lamp, "lamp", post, "road", "", caption=Text.both("Vergrendeld"))


class BarrierTables(Spec):
    """What a station file may say of worked barriers."""

    barriers: dict[Name, BarriersSpec] = Field(default_factory=dict)


class WorkedBarriers(Apparatus[BarrierTables]):
    """The barriers of a station that a person works."""

    tables = BarrierTables

    def survey(self, survey: Survey) -> None:
        for name, each in self.spec.barriers.items():
            road = Road("barriers", each.at, tuple(f"track.{section}" for section in each.section))
            survey.plan.add_barriers(element(name, each), road.sections)
            if each.interlocked or each.ebo:
                survey.plan.add_road(element(name, each), road)

    def declare(self, site: Site) -> None:
        for name, each in self.spec.barriers.items():
            _declare(site.builder, name, each)
            if each.ebo and not any(working.chosen for working in site.workings.values()):
                site.builder.report(each.problem("this needs a 'relay_panel'"))

    def lock(self, site: Site) -> None:
        for name, each in self.spec.barriers.items():
            _lock(site.builder, name, each, site.workings, site.movements, site.orders)
