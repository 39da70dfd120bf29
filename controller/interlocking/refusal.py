"""Puts the needs that a command failed into words."""

from collections.abc import Iterable
from dataclasses import dataclass

from controller.interlocking.conditions import Is, Values
from controller.interlocking.model import ASSUMED, Model, Need, Text

_SHOULD_BE = Text("{}, but must be {}", "{}, maar moet {} zijn")
_NOT_SO = Text("{} is not worked in that way", "{} wordt niet zo bediend")
_WORKED_BY = Text("{} is worked by {}, {}", "{} wordt bediend met {}, {}")
_NO_WAY = Text("no single movement leads from {} to {}", "van {} naar {} kan niet in een beweging")


@dataclass(frozen=True)
class Obstacle:
    """One element that stands in a command's way, with the reason and its article."""

    element: str
    reason: Text
    source: str

    @property
    def sentence(self) -> Text:
        source = Text("assumed", "aanname") if self.source == ASSUMED else self.source
        return Text.both("{} ({})").format(self.reason, source).as_sentence()


@dataclass(frozen=True)
class Refusal:
    """Why a command was not carried out."""

    obstacles: tuple[Obstacle, ...]

    @property
    def blockers(self) -> list[str]:
        return list(dict.fromkeys(obstacle.element for obstacle in self.obstacles))

    @property
    def sentences(self) -> list[Text]:
        return list(dict.fromkeys(obstacle.sentence for obstacle in self.obstacles))

    @property
    def message(self) -> str:
        return " ".join(sentence.en for sentence in self.sentences)


def obstacles(model: Model, needs: Iterable[Need], values: Values) -> tuple[Obstacle, ...]:
    """What stands in the way, each reason for each element once."""
    found: dict[tuple[str, Text], Obstacle] = {}
    for need in needs:
        if need.met(values):
            continue
        for leaf in need.condition.failing(values):
            element = model.variables[leaf.variable].owner or leaf.variable
            reason = need.reason or _describe(model, leaf, values)
            found.setdefault((element, reason), Obstacle(element, reason, need.source))
    return tuple(found.values())


def unlisted(model: Model, command: str) -> Refusal:
    """The refusal of a command that names real elements, but that no rule allows."""
    named = [word for word in command.split() if word in model.variables]
    if command.startswith("set ") and (handle := _handle_of(model, named[0])):
        words = _WORKED_BY.format(model.variables[named[0]].label, model.variables[handle].label, handle)
        return Refusal((Obstacle(named[0], words, ASSUMED),))
    labels = [model.variables[name].label for name in named]
    if command.startswith("order "):
        return Refusal((Obstacle(named[-1], _NO_WAY.format(*labels), ASSUMED),))
    return Refusal((Obstacle(named[0], _NOT_SO.format(*labels), ASSUMED),))


def _handle_of(model: Model, element: str) -> str | None:
    """The lever or knob whose move also moves this element."""
    setting = (rule for text, rules in model.rules.items() if text.startswith("set ") for rule in rules)
    return next((rule.moves for rule in setting if rule.moves not in (None, element) and element in rule.effect), None)


def _describe(model: Model, leaf: Is, values: Values) -> Text:
    variable = model.variables[leaf.variable]
    now = variable.being(values[leaf.variable])
    wanted = [words for value, words in variable.values.items() if (value in leaf.among) is leaf.wanted]
    return _SHOULD_BE.format(now, wanted[0]) if len(wanted) == 1 else now
