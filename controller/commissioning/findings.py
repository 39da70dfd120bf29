"""What the guided test has found, and how that corrects the wiring file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from controller.commissioning.steps import OutputStep, Step
from controller.files.problems import InputError
from controller.interlocking.model import Text
from controller.wiring.wiring import Pin, Wiring
from controller.wiring.written import Mention, WrittenWiring, key_of

Outcome = Literal["right", "wrong", "dead", "untested"]
_RIGHT = Text("is right", "is goed")
_UNTESTED = Text("was not tested", "is niet getest")
_DEAD = Text("did not answer; check its wire and its supply", "reageerde niet; controleer de draad en de voeding")
_ELSEWHERE = Text("is on {}, not on {}", "zit op {}, niet op {}")
_INVERTED = Text("works the wrong way round", "werkt verkeerd om")
_CORRECTED = Text("{}, and the file was corrected", "{}, en het bestand is verbeterd")
_AGAIN = Text("{}; now test which way it runs", "{}; test nu welke kant hij op loopt")


class Found(NamedTuple):
    """Where a wire really is."""

    pin: Pin
    is_inverted: bool


@dataclass
class Findings:
    """All that is known so far, by the names of the steps. It outlasts the restart that follows a correction."""

    position: int = -1  # of the present step; before the first comes the empty layout
    at_rest: dict[Pin, bool] = field(default_factory=dict)  # whether each input was high on the empty layout
    found: dict[str, Found] = field(default_factory=dict)
    dead: set[str] = field(default_factory=set)
    corrected: dict[str, Text] = field(default_factory=dict)

    def mistake(self, step: Step) -> Text | None:
        pin, is_inverted = self.found.get(step.name, (step.pin, False))
        said = []
        if pin != step.pin:
            said.append(_ELSEWHERE.format(str(pin), str(step.pin)))
        if is_inverted:
            said.append(_INVERTED)
        return Text.joined(", ", said) if said else None

    def verdict(self, step: Step) -> tuple[Outcome, Text]:
        if mistake := self.mistake(step):
            return "wrong", mistake
        correction = self.corrected.get(step.name)
        if step.name in self.found:
            return "right", _CORRECTED.format(correction) if correction else _RIGHT
        if step.name in self.dead:
            return "dead", _DEAD
        return "untested", _AGAIN.format(_CORRECTED.format(correction)) if correction else _UNTESTED

    def in_the_way(self, steps: Sequence[Step]) -> list[Step]:
        """Returns the steps whose pin has turned out to be another's, and whose own wire is not found yet."""
        taken = {self.found[step.name].pin for step in steps if step.name in self.found}
        return [step for step in steps if step.name not in self.found and step.pin in taken]

    def correct(self, written: WrittenWiring, wiring: Wiring, steps: Sequence[Step]) -> None:
        """Puts what was found into the tables of the wiring file. The findings themselves stay as they are."""
        mentions = list(written.mentions())
        inverted = {step.pin for step in steps if step.name in self.found and self.found[step.name].is_inverted}
        _need_one_level_each(mentions, inverted)
        turned: set[int] = set()  # the ids of the entries that have been turned round
        for step in filter(self.mistake, steps):
            pin, is_inverted = self.found[step.name]
            for mention in (each for each in mentions if each.pin == step.pin):
                if pin != step.pin:
                    mention.holder[mention.key] = str(pin)
                if is_inverted and id(mention.entry) not in turned:
                    turned.add(id(mention.entry))
                    _turn_round(mention.entry, step, wiring)

    def take_as_corrected(self, steps: Sequence[Step]) -> None:
        """Notes that the file is right now. A servo that was on another's pin has yet to show its direction."""
        for step in steps:
            if mistake := self.mistake(step):
                self.corrected[step.name] = mistake
                pin = self.found.pop(step.name).pin
                if not (isinstance(step, OutputStep) and step.drive.kind == "servo" and pin != step.pin):
                    self.found[step.name] = Found(pin, is_inverted=False)

    def report(self, steps: Sequence[Step]) -> Iterator[str]:
        for step in steps:
            outcome, words = self.verdict(step)
            mark = "ok" if outcome == "right" else outcome.upper()
            yield f"{mark:<9}{step.pin!s:<12} {step.title.en} {words.en}."


def _need_one_level_each(mentions: list[Mention], inverted: set[Pin]) -> None:
    """Refuses to invert only some of the pins of an entry, since one 'active' level serves them all."""
    for mention in (each for each in mentions if each.pin in inverted):
        for other in mentions:
            if other.entry is mention.entry and other.pin not in inverted:
                raise InputError(f"{mention.pin} and {other.pin} share one 'active' level, so wire both the same way")


def _turn_round(entry: dict[str, object], step: Step, wiring: Wiring) -> None:
    """Mirrors the positions of a servo, or gives any other entry the opposite 'active' level."""
    if isinstance(step, OutputStep) and step.drive.kind == "servo":
        positions = entry[key_of(entry, "positions")]
        assert isinstance(positions, dict)
        ends = min(map(int, positions.values())) + max(map(int, positions.values()))
        positions.update({name: ends - int(width) for name, width in positions.items()})
    else:
        channel = step.drive.channel if isinstance(step, OutputStep) else wiring.inputs[step.pin]
        entry[key_of(entry, "active")] = "high" if getattr(channel, "active_low", False) else "low"
