"""Hand points under a chain of two keys."""

from pydantic import Field

from controller.files.schema import Name, OneOrMore, Spec
from controller.interlocking.conditions import NEVER, any_of
from controller.interlocking.model import Need
from controller.signalling import movable
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, KeyName, PostName, SectionName
from controller.signalling.ground import draw, halt_train, lock_with, movable_named
from controller.signalling.keys import add_key, fit_lock
from controller.signalling.movement import Movements
from controller.signalling.order import Orders
from controller.signalling.site import Apparatus, Site, Survey
from controller.track.elements import WAYS, Course


class ChainSpec(Cited):
    """Two rings: the frame's key opens the Kz-lock, which gives up the key for the Z-lock."""

    post: PostName = Field(description="The tab of the panel that shows it.")
    key: OneOrMore[KeyName] = Field(
        min_length=1, description="Opens the Kz-lock from its place 'lock'. Of several, any will do."
    )
    kz: Name = Field(description="The point or derailer with the Kz-lock, as in derailer.St5.")
    z: Name = Field(description="The one with the Z-lock. Its key is named after it.")
    waits_on: SectionName | None = Field(None, description="On the open line: where the train stands meanwhile.")


def _build_chain(builder: Builder, spec: ChainSpec, movements: Movements, orders: Orders) -> None:
    group, stands = f"ground:{spec.key[0]}", NEVER
    first, second = movable_named(builder, spec.kz), movable_named(builder, spec.z)
    in_kz = [fit_lock(builder, key, "lock", spec.post, group) for key in spec.key]
    if spec.waits_on:
        section = f"track.{spec.waits_on}"
        under_it = builder.plan.movables[second]
        ways = [way for way in WAYS if any(Course(section, way) in movements.behind(each, way) for each in under_it)]
        if not ways and movements.watched([section]):
            builder.report(spec.waits_on.problem(f"{section} does not lie right before {second}"))
        stands = halt_train(builder, movements, section, ways[0] if ways else "east", any_of(in_kz))
    lock_with(builder, first, in_kz, orders, stands, spec.article)
    draw(builder, first, spec.post, group)

    name = spec.z.respelt(second.partition(".")[2])
    key = add_key(builder, name, name, "Kz", "lock")
    in_place = fit_lock(builder, name, "Kz", spec.post, group)
    rest, thrown = builder.plan.mechanisms[first]
    builder.need_to_leave(key, "Kz", *movable.need_lying(builder, first, thrown, spec.article))
    builder.need(f"set {first} {rest}", Need(in_place, spec.article))
    lock_with(builder, second, [fit_lock(builder, name, "lock", spec.post, group)], orders, stands, spec.article)
    draw(builder, second, spec.post, group)


class HandPointTables(Spec):
    """What a station file may say of hand points."""

    hand_points: dict[Name, ChainSpec] = Field(default_factory=dict)


class HandPoints(Apparatus[HandPointTables]):
    """The station's hand points. A hand point is for shunting, so no signal leads over it while it is thrown."""

    tables = HandPointTables

    def survey(self, survey: Survey) -> None:
        survey.claim(name for chain in self.spec.hand_points.values() for name in (chain.kz, chain.z))

    def declare(self, site: Site) -> None:
        builder = site.builder
        for chain in self.spec.hand_points.values():
            _build_chain(builder, chain, site.movements, site.orders)
        thrown = {(name, builder.plan.mechanisms[name][1]) for name in builder.keyed}
        for working in site.workings.values():
            working.keep_routes(lambda route: thrown.isdisjoint(route.lies.items()))
