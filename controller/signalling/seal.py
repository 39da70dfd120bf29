"""Sealed emergency buttons. Each press needs the seal broken anew."""

from collections.abc import Iterable

from controller.interlocking.conditions import Values, is_
from controller.interlocking.model import ASSUMED, Need, Text
from controller.signalling.builder import Builder
from controller.signalling.words import worded


def sealed_button(builder: Builder, post: str, name: str, plate: Text, source: str = ASSUMED) -> str:
    button = f"{post}.button.{name}"
    label = Text("emergency button '{}'", "noodknop '{}'").format(plate)
    builder.element(button, label, worded("sealed", "unsealed"))
    builder.rule(f"unseal {button}", {button: "unsealed"}, moves=button)
    builder.need(f"press {button}", Need(is_(button, "unsealed"), source))
    builder.control(button, "sealed", post, "seals", name, caption=plate)
    return button


def on_press(builder: Builder, button: str, effect: Values, needs: Iterable[Need] = ()) -> None:
    builder.rule(f"press {button}", {**effect, button: "sealed"}, needs)
