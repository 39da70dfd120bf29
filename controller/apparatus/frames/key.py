"""The keys that a station file lists, and their key boxes."""

from collections.abc import Mapping
from dataclasses import replace

from pydantic import Field

from controller.files.document import Word
from controller.files.schema import Name, OneOrMore, Spec, Value
from controller.interlocking.conditions import all_of, any_of, is_
from controller.interlocking.model import Need, Text
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited, KeyName, PostName, SectionName
from controller.signalling.keys import add_key, fit_lock
from controller.signalling.movement import Movements
from controller.signalling.order import Orders
from controller.signalling.site import Apparatus, Site


class ReleaseSpec(Cited):
    """What must hold before a key comes out of its box."""

    keys: dict[KeyName, Value] = Field(default_factory=dict, description="Where these other keys must be.")
    clear: OneOrMore[SectionName] = Field(default_factory=list, description="No train on, or coming over, these.")
    when: dict[Name, Value] = Field(default_factory=dict, description="It applies only while these are so.")


class KeySpec(Spec):
    """A key, and the locks that it fits."""

    tag: str = Field(description="What is stamped on it.")
    places: list[Value] = Field(min_length=1, description="The locks that it fits. It rests in the first.")
    box: PostName | None = Field(None, description="The post that has its key box.")
    frame: PostName | None = Field(None, description="The post whose frame has a lock for it.")
    warning_bell: bool = Field(False, description="Rings while it is out and a train is where none may be.")
    leaves_box_with: list[ReleaseSpec] = Field(default_factory=list)


def _declare(builder: Builder, keys: Mapping[Word, KeySpec]) -> None:
    for name, spec in keys.items():
        add_key(builder, name, spec.tag, *map(str, spec.places))
        if ("box" in spec.places) != bool(spec.box) or (spec.leaves_box_with and not spec.box):
            builder.report(spec.problem("a key with a box has 'box' among its places, and names that post"))
        elif spec.box:
            fit_lock(builder, name, "box", spec.box, "keybox")
        if spec.frame:
            fit_lock(builder, name, "frame", spec.frame, "keys")


def _lock_in_boxes(builder: Builder, keys: Mapping[Word, KeySpec], movements: Movements, orders: Orders) -> None:
    for name, spec in keys.items():
        key, approaching = f"key.{name}", []
        for release in spec.leaves_box_with:
            sections = [f"track.{section}" for section in release.clear]
            needs = [Need(builder.named(at, f"key.{other}", at), release.article) for other, at in release.keys.items()]
            needs += [replace(need, source=release.article) for need in orders.need_idle(sections, routes=False)]
            applies = all_of(builder.named(value, other, value) for other, value in release.when.items())
            builder.need_to_leave(key, "box", *(need.only_when(applies) for need in needs))
            approaching.append(applies & any_of(map(movements.occupied, sections)))
        if spec.warning_bell and spec.box:
            ringing = ~is_(key, "box") & any_of(approaching)
            bell = builder.indication(f"{spec.box}.bell", Text("the bell", "de schel"), "off", on=ringing)
            builder.control(bell, "bell", spec.box, "keybox", "")


class KeyTables(Spec):
    """What a station file may say of keys."""

    keys: dict[Name, KeySpec] = Field(default_factory=dict)


class Keys(Apparatus[KeyTables]):
    """Keys, with the conditions on which each leaves its box."""

    tables = KeyTables

    def declare(self, site: Site) -> None:
        _declare(site.builder, self.spec.keys)
        _lock_in_boxes(site.builder, self.spec.keys, site.movements, site.orders)
