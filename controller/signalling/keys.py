"""Keys and the locks that they fit. A key goes from lock to lock by way of the hand."""

from controller.files.document import Word
from controller.interlocking.conditions import Is, is_
from controller.interlocking.model import Need, Text
from controller.signalling.builder import Builder
from controller.signalling.words import worded

HAND = "hand"


def add_key(b: Builder, name: str, tag: str, *places: str) -> str:
    values = worded(*places, HAND)
    for place in values.keys() & b.plan.neighbours.values():
        values[place] = Text("at {}", "te {}").format(b.title(place))
    key = b.handle(f"key.{name}", Text("key {}", "sleutel {}").format(tag), values)
    for place in places:
        b.need(f"set {key} {place}", Need(is_(key, HAND)))
    return key


def fit_lock(b: Builder, name: Word, place: str, post: str, group: str) -> Is:
    """Draws a lock for the key at a post, and gives the condition that the key is in it."""
    key = f"key.{name}"
    tag = b.label(key).en.removeprefix("key ")
    b.control(key, "lock", post, group, tag, place=place)
    return b.named(name, key, place)
