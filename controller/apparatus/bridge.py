"""A movable bridge, locked by a bolt that a key frees."""

from pydantic import Field

from controller.apparatus import movable
from controller.apparatus.builder import Builder
from controller.apparatus.fields import Cited, KeyName, PostName, SectionName
from controller.apparatus.key import fit_lock
from controller.apparatus.order import Orders
from controller.apparatus.words import worded
from controller.files.schema import Name
from controller.interlocking.conditions import is_
from controller.interlocking.model import Need, Text


class BridgeSpec(Cited):
    section: SectionName
    water: str = ""
    post: PostName
    bolt: Name = Field(description="The seinschieter. Reversed, it leaves the bridge free.")
    key: KeyName = Field(description="Frees the bolt from its place 'lock'.")


def build(b: Builder, bridge: str, spec: BridgeSpec, orders: Orders) -> None:
    idle = orders.need_idle(f"track.{spec.section}")
    in_lock = fit_lock(b, spec.key, "lock", spec.post, "bridge")
    bolt = f"{spec.post}.{spec.bolt}"
    b.handle(bolt, Text("the bolt", "de seinschieter"), worded("normal", "reverse"))
    b.need(f"set {bolt} reverse", Need(in_lock, spec.article), *idle)
    b.need(f"set {bolt} normal", *movable.need_lying(b, bridge, "closed", spec.article))
    b.need_to_leave(in_lock.variable, "lock", Need(is_(bolt, "normal"), spec.article))
    movable.worked_directly(b, bridge)
    b.need_to_move(bridge, Need(is_(bolt, "reverse"), spec.article), *idle)
    b.keyed[bridge] = in_lock
    b.control(bolt, "bolt", spec.post, "bridge", spec.bolt)
    b.control(bridge, "winch", spec.post, "bridge", bridge)
