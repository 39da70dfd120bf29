"""Keys. One goes from lock to lock by way of the hand, and a lock may hold it."""

from collections.abc import Mapping

from pydantic import Field

from controller.apparatus.builder import Builder
from controller.apparatus.fields import Cited, KeyName, PostName, SectionName
from controller.apparatus.order import Orders
from controller.apparatus.words import worded
from controller.files.document import Word
from controller.files.schema import Name, OneOrMore, Spec
from controller.interlocking.conditions import Is, is_
from controller.interlocking.model import Need, Text

HAND = "hand"


class ReleaseSpec(Cited):
    keys: dict[KeyName, Name] = Field(default_factory=dict, description="Where these other keys must be.")
    clear: OneOrMore[SectionName] = Field(default_factory=list, description="No train on, or coming over, these.")


class KeySpec(Spec):
    tag: str = Field(description="What is stamped on it.")
    places: list[Name] = Field(min_length=1, description="The locks that it fits. It rests in the first.")
    box: PostName | None = Field(None, description="The post that has its key box.")
    leaves_box_with: list[ReleaseSpec] = Field(default_factory=list)


def declare(b: Builder, keys: Mapping[Word, KeySpec]) -> None:
    for name, spec in keys.items():
        values = worded(*map(str, spec.places), HAND)
        for place in values.keys() & b.plan.neighbours.values():
            values[place] = Text("at {}", "te {}").format(b.posts[place])
        key = b.handle(f"key.{name}", Text("key {}", "sleutel {}").format(spec.tag), values)
        for place in spec.places:
            b.need(f"set {key} {place}", Need(is_(key, HAND)))
        if ("box" in values) != bool(spec.box) or (spec.leaves_box_with and not spec.box):
            b.problems.append(spec.problem("a key with a box has 'box' among its places, and names that post"))
        elif spec.box:
            fit_lock(b, name, "box", spec.box, "keybox")


def fit_lock(b: Builder, name: Word, place: str, post: str, group: str) -> Is:
    """Draws a lock for the key at a post, and gives the condition that the key is in it."""
    key = f"key.{name}"
    tag = b.label(key).en.removeprefix("key ")
    b.control(key, "lock", post, group, tag, place=place)
    return b.named(name, key, place)


def build(b: Builder, keys: Mapping[Word, KeySpec], orders: Orders) -> None:
    for name, spec in keys.items():
        for release in spec.leaves_box_with:
            needs = [Need(b.named(at, f"key.{key}", at), release.article) for key, at in release.keys.items()]
            needs += [need for section in release.clear for need in orders.need_idle(f"track.{section}")]
            b.need_to_leave(f"key.{name}", "box", *needs)
