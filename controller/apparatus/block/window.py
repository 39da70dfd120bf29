"""The windows of a block instrument."""

from controller.interlocking.conditions import is_
from controller.interlocking.model import Need, Text
from controller.signalling.builder import Builder
from controller.signalling.words import BLOCKED, FREE, worded

_LABELS = {
    "window": Text("window {} at {}", "venster {} te {}"),
    "blokknopsper": Text("blokknopsper {} at {}", "blokknopsper {} te {}"),
}


def window(
    builder: Builder, post: str, name: str, rests: str, caption: Text, kind: str = "window", white: str = ""
) -> str:
    """Declares a window, or with that `kind` a blokknopsper. The panel gives it a plunger if a rule presses it.

    It shows white at the value `white`, or else at rest.
    """
    element = f"{post}.window.{name}".removesuffix(".")
    label = _LABELS[kind].format(name, post) if name else Text("{}'s window", "het venster van {}").format(post)
    values = worded(rests, FREE if rests == BLOCKED else BLOCKED)
    builder.element(element, label, values)
    builder.control(element, kind, post, "block", name, caption=caption, white=white or rests)
    return element


def need_free(name: str, source: str) -> Need:
    return Need(is_(name, FREE), source)


def need_at_rest(builder: Builder, name: str, source: str) -> Need:
    return Need(is_(name, builder.variables[name].rest), source)
