"""A movable bridge, freed by a bolt under a key, by a lever, or by a kruk once the signalman permits it."""

from pydantic import Field

from controller.apparatus.bridges import bridge_kruk
from controller.apparatus.bridges.bridge_kruk import Permission, PermissionSpec
from controller.files.problems import InputError
from controller.files.schema import Name, OneOrMore, Spec
from controller.interlocking.conditions import is_
from controller.interlocking.model import Need, Text
from controller.signalling import movable
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, KeyName, PostName, SectionName
from controller.signalling.keys import fit_lock
from controller.signalling.order import Orders
from controller.signalling.site import Apparatus, Site, Survey
from controller.signalling.words import worded


class BridgeSpec(Cited):
    """A movable bridge, and what frees it."""

    section: OneOrMore[SectionName] = Field(min_length=1, description="One for each track.")
    water: str = ""
    post: PostName
    bolt: Name | None = Field(None, description="The seinschieter. Reversed, it leaves the bridge free.")
    key: KeyName | None = Field(None, description="Frees the bolt from its place 'lock'.")
    lever: Name | None = Field(None, description="Instead of a bolt: the lever that frees it, as in lever.south.")
    permission: PermissionSpec | None = Field(None, description="Instead of a bolt: a kruk, under permission.")


def _build(builder: Builder, bridge: str, spec: BridgeSpec, orders: Orders) -> str:
    """Adds the rules of one bridge, and returns the handle that frees it."""
    idle = orders.need_idle(builder.plan.movables[bridge])
    if spec.bolt and spec.key and not (spec.lever or spec.permission):
        in_lock = fit_lock(builder, spec.key, "lock", spec.post, "bridge")
        label = Text("the bolt", "de seinschieter")
        handle = builder.handle(f"{spec.post}.{spec.bolt}", label, worded("normal", "reverse"))
        builder.need(f"set {handle} reverse", Need(in_lock, spec.article))
        builder.need_to_leave(in_lock.variable, "lock", Need(is_(handle, "normal"), spec.article))
        builder.unlock_with(bridge, [in_lock])
        builder.control(handle, "bolt", spec.post, "bridge", spec.bolt)
    elif spec.lever and not (spec.bolt or spec.permission):
        handle = builder.named(spec.lever, builder.find(spec.lever, spec.post), "reverse").variable
    elif spec.permission and not (spec.bolt or spec.lever):
        handle = bridge_kruk.kruk(builder, spec.post, spec.article)
    else:
        raise InputError(spec.problem("a bridge has a 'bolt' with its 'key', or a 'lever', or a 'permission'"))
    builder.need_to_leave(handle, "normal", *idle)
    builder.need_to_leave(handle, "reverse", *movable.need_lying(builder, bridge, "closed", spec.article))
    movable.worked_directly(builder, bridge)
    builder.need_to_move(bridge, Need(is_(handle, "reverse"), spec.article), *idle)
    builder.control(bridge, "winch", spec.post, "bridge", bridge)
    return handle


class BridgeTables(Spec):
    """What a station file may say of bridges."""

    bridges: dict[Name, BridgeSpec] = Field(default_factory=dict)


class Bridges(Apparatus[BridgeTables]):
    """The movable bridges of a station."""

    tables = BridgeTables

    def survey(self, survey: Survey) -> None:
        for name, each in self.spec.bridges.items():
            survey.plan.add_bridge(str(name), [f"track.{section}" for section in each.section])

    def declare(self, site: Site) -> None:
        bridges = self.spec.bridges.items()
        self._handles = {name: _build(site.builder, str(name), each, site.orders) for name, each in bridges}

    def connect(self, site: Site) -> None:
        for name, each in self.spec.bridges.items():
            if each.permission:
                Permission(site, str(name), self._handles[name], each.permission).build()
