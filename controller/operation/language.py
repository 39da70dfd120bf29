"""The command language: one statement a line, checked against the station's names."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from controller.driving.regulator import TOP_STEP
from controller.files.problems import InputError, unknown
from controller.files.schema import parse_duration
from controller.interlocking.model import Role
from controller.operation.telephone import SUBJECTS
from controller.station.station import Station
from controller.track.elements import WAYS
from controller.track.plan import POWER

FAULTS = "faults"
# Each verb has its forms. A word in capitals is a slot for a name, and any other is written as it stands.
OPERATING = {
    "set": ["ELEMENT VALUE"],
    "press": ["ELEMENT"],
    "unseal": ["ELEMENT"],
    "order": ["SECTION to SECTION"],
    "halt": [""],
    "resume": [""],
}
PHYSICAL = {
    "train": ["NAME from NEIGHBOUR", "NAME on SECTION toward DIRECTION"],
    "drive": ["NAME", "NAME to SECTION"],
    "shunt": ["NAME to SECTION"],
    "slide": ["NAME"],
    "turn": ["NAME"],
    "remove": ["NAME"],
    "occupy": ["SECTION"],
    "clear": ["SECTION"],
    "fail": ["PART"],
    "mend": ["PART"],
}
ROSTER = {
    "name": ["NAME at NEIGHBOUR", "NAME on SECTION toward DIRECTION"],
    "stop": ["NAME"],
    "throttle": ["NAME STEP"],
}
_CALLS = {"call": ["POST to POST", "POST to POST TOPIC"]}
_COMMANDS = OPERATING | PHYSICAL | ROSTER | _CALLS
_CHECKS = {"expect": ["SUBJECT VALUE", "SUBJECT not VALUE"]}
REPLAYING = {
    "fitted": ["undetected SECTION", "linked NEIGHBOUR", "without slow"],
    "given": ["VARIABLE VALUE"],
    "sense": ["INPUT VALUE"],
    "withdrawn": ["NEIGHBOUR"],
}
_SCENARIO_VERBS = [*_COMMANDS, *_CHECKS, *REPLAYING, "refuse", "try", "wait"]


@dataclass(frozen=True)
class Statement:
    """One line of the command language, taken apart."""

    verb: str
    words: tuple[str, ...] = ()  # all that follow the verb, keywords included
    inner: "Statement | None" = None  # the command after `refuse` or `try`
    because: str | None = None  # the element that must be among the reasons for a refusal

    def __str__(self) -> str:
        return " ".join((self.verb, *self.words))


def words_of(line: str) -> list[str]:
    return line.partition("#")[0].split()


class Language:
    """The statements that make sense at one station."""

    def __init__(self, station: Station, boards: Collection[str]) -> None:
        plan = station.plan
        elements, self._variables = station.model.elements, station.model.variables
        inputs = [name for name, each in self._variables.items() if each.role is Role.INPUT]
        neighbours = set(plan.neighbours.values())
        self._places = [*plan.sections, *neighbours]
        # For each slot, what an error calls it and the names that fit.
        self._names: dict[str, tuple[str, Collection[str]]] = {
            "ELEMENT": ("element", elements),
            "SUBJECT": ("element", [*elements, FAULTS]),
            "VARIABLE": ("element", self._variables),
            "INPUT": ("input", inputs),
            "SECTION": ("section", plan.sections),
            "NEIGHBOUR": ("neighbour", neighbours),
            "POST": ("post", station.parts.posts),
            "TOPIC": ("subject of a call", SUBJECTS),
            "DIRECTION": ("neighbour", [*neighbours, *WAYS]),
            "PART": ("point, bridge, detector, board or power", [*plan.mechanisms, *plan.sections, *boards, POWER]),
        }

    def command(self, words: list[str]) -> Statement:
        if not words:
            raise InputError("a command is expected, such as 'set', 'press' or 'halt'")
        return self._parse(words, _COMMANDS, _COMMANDS)

    def statement(self, words: list[str]) -> Statement:
        """A command, or one of the words that only a scenario has."""
        verb, rest = words[0].lower(), words[1:]
        if verb == "wait":
            return Statement(verb, (str(parse_duration(" ".join(rest))),))
        if verb == "refuse" and len(rest) > 2 and rest[-2].lower() == "because":
            return Statement(verb, (), self.command(rest[:-2]), self._name("ELEMENT", rest[-1], ""))
        if verb in ("refuse", "try"):
            return Statement(verb, (), self.command(rest))
        return self._parse(words, _COMMANDS | _CHECKS | REPLAYING, _SCENARIO_VERBS)

    def _parse(self, words: list[str], grammar: dict[str, list[str]], verbs: Collection[str]) -> Statement:
        verb, rest = words[0].lower(), words[1:]
        if verb not in grammar:
            raise InputError(unknown("command", words[0], verbs))
        for form in (form.split() for form in grammar[verb]):
            pairs = list(zip(form, rest, strict=False))
            if len(form) == len(rest) and all(slot.isupper() or slot == word.lower() for slot, word in pairs):
                checked = (self._name(slot, word, rest[0]) if slot.isupper() else slot for slot, word in pairs)
                return Statement(verb, tuple(checked))
        usages = (f"{verb} {form}".strip() for form in grammar[verb])
        forms = " or ".join(f"'{usage}'" for usage in usages)
        raise InputError(f"'{verb}' is written {forms}")

    def _name(self, slot: str, word: str, subject: str) -> str:
        """Checks that the word fits its slot, and gives it as the station spells it. A value belongs to `subject`."""
        if slot == "NAME" or (slot == "SUBJECT" and word.startswith("train.")):
            if not re.fullmatch(r"[\w./-]{1,32}", word):
                raise InputError("a train's name is at most 32 letters and digits")
            return word
        if slot == "STEP":
            if not re.fullmatch(r"[0-9]{1,3}", word) or int(word) > TOP_STEP:
                raise InputError(f"a speed step is a number from 0 to {TOP_STEP}")
            return word
        if slot != "VALUE":
            what, known = self._names[slot]
        elif subject in self._variables:
            what, known = f"value of {subject}", self._variables[subject].values
            if word not in known and word.lower() in known:
                word = word.lower()
        elif subject == FAULTS:
            what, known = "value of faults", ["none"]
        else:
            what, known = "place", self._places
        if word not in known:
            raise InputError(unknown(what, word, known))
        return word
