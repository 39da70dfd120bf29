"""The locking between the handles of a frame: krukjes, trekkers, grendels and levers alike."""

from typing import Literal

from pydantic import Field

from controller.files.schema import Name, OneOrMore, Value
from controller.interlocking.conditions import any_of, is_
from controller.interlocking.model import ASSUMED, Need, Text
from controller.signalling.builder import Builder
from controller.signalling.fields import Cited
from controller.signalling.order import Orders
from controller.signalling.words import FREE, worded


class HandleSpec(Cited):
    """A handle in a frame, and what it locks while it is reversed. Names need not repeat the post's."""

    rests: Literal["normal", "reverse"] = "normal"
    holds: dict[Name, Value] = Field(default_factory=dict, description="It needs these so, and holds them so.")
    assumed: dict[Name, Value] = Field(default_factory=dict, description="As 'holds', where the rulebook is silent.")
    either_way: OneOrMore[Name] = Field(default_factory=list, description="It holds these as they are.")
    one_of: list[Name] = Field(default_factory=list, description="It needs one of these reversed, and holds it.")
    frees: OneOrMore[Name] = Field(default_factory=list, description="Levers or windows that need it, and hold it.")
    normal_holds: dict[Name, Value] = Field(default_factory=dict, description="As 'holds', but while it is normal.")

    @property
    def positions(self) -> dict[str, Text]:
        return worded(self.rests, "normal" if self.rests == "reverse" else "reverse")


def build(builder: Builder, post: str, handle: str, spec: HandleSpec) -> None:
    for table, position, source in (
        (spec.holds, "reverse", spec.article),
        (spec.assumed, "reverse", ASSUMED),
        (spec.normal_holds, "normal", spec.article),
    ):
        for name, value in table.items():
            other = builder.find(name, post)
            builder.named(value, other, value)
            builder.interlock(handle, position, other, str(value), source)
            if spec.rests == position and builder.variables[other].rest != value:
                builder.report(value.problem(f"{handle} rests in {position}, but {other} does not rest in {value}"))
    for name in spec.either_way:
        builder.need_to_move(builder.find(name, post), Need(is_(handle, "normal"), spec.article))
    if choices := [builder.named(name, builder.find(name, post), "reverse") for name in spec.one_of]:
        reason = Text("first choose a route: {}", "kies eerst een rijweg: {}")
        numbers = ", ".join(name.rpartition(".")[2] for name in spec.one_of)
        builder.need(f"set {handle} reverse", Need(any_of(choices), spec.article, reason.format(numbers)))
        for choice in choices:
            builder.hold(choice.variable, "reverse", Need(is_(handle, "normal"), spec.article))
    for name in spec.frees:
        freed = builder.find(name, post)
        if FREE in builder.variables[freed].values:
            builder.need(f"press {freed}", Need(is_(handle, "reverse"), spec.article))
            builder.need(f"set {handle} normal", Need(is_(freed, FREE), spec.article))
        else:
            builder.named(name, freed, "reverse")
            builder.interlock(freed, "reverse", handle, "reverse", spec.article)


def keep_bolted(
    builder: Builder, post: str, grendel: str, spec: HandleSpec, throws: dict[str, list[str]], orders: Orders
) -> None:
    """A grendel is not drawn under a train, or ahead of one. `throws` gives the movables of each point lever."""
    levers = (builder.find(name, post) for name in (*spec.holds, *spec.assumed, *spec.either_way))
    sections = (
        section for lever in levers for name in throws.get(lever, ()) for section in builder.plan.movables[name]
    )
    builder.need(f"set {grendel} normal", *orders.need_idle(sections))
