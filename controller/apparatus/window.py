"""The windows of a block instrument."""

from controller.apparatus.builder import Builder
from controller.apparatus.words import worded
from controller.interlocking.conditions import is_
from controller.interlocking.model import Need, Text

FREE, BLOCKED = "free", "blocked"


def window(b: Builder, post: str, name: str, rests: str, caption: Text, kind: str = "window") -> str:
    """Declares one. `kind` is 'window' or 'blokknopsper'; it has a plunger if a rule presses it."""
    element = f"{post}.window.{name}"
    label = Text("window {}", "venster {}") if kind == "window" else Text("blokknopsper {}", "blokknopsper {}")
    if post in b.plan.neighbours.values():
        label = Text("{}'s window", "het venster van {}")
    values = worded(rests, FREE if rests == BLOCKED else BLOCKED)
    b.element(element, label.format(post if post in b.plan.neighbours.values() else name), values)
    b.control(element, kind, post, "block", name, caption=caption)
    return element


def need_free(name: str, source: str) -> Need:
    return Need(is_(name, FREE), source)


def need_at_rest(b: Builder, name: str, source: str) -> Need:
    return Need(is_(name, b.variables[name].rest), source)
