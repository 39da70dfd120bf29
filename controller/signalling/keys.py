"""Keys and the locks that they fit. A key goes from lock to lock by way of the hand."""

from controller.files.document import Word
from controller.interlocking.conditions import Is, is_
from controller.interlocking.model import Need, Text
from controller.signalling.builder import Builder
from controller.signalling.words import worded

HAND = "hand"


def add_key(builder: Builder, name: str, tag: str, *places: str) -> str:
    values = worded(*places, HAND)
    for place in values.keys() & builder.plan.neighbours.values():
        values[place] = Text("at {}", "te {}").format(builder.title(place))
    key = builder.handle(f"key.{name}", Text("key {}", "sleutel {}").format(tag), values)
    for place in places:
        builder.need(f"set {key} {place}", Need(is_(key, HAND)))
    return key


def fit_lock(builder: Builder, name: Word, place: str, post: str, group: str) -> Is:
    """Draws a lock for the key at a post, and gives the condition that the key is in it."""
    key = f"key.{name}"
    tag = builder.label(key).en.removeprefix("key ")
    builder.control(key, "lock", post, group, tag, place=place)
    return builder.named(name, key, place)
