"""Reads scenario files and plays them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path

from controller.files.problems import MOST_PROBLEMS, InputError, Problem, unknown
from controller.files.text import read_text
from controller.interlocking.refusal import Refusal
from controller.operation.desk import CommandDesk
from controller.operation.language import FAULTS, REPLAYING, Language, Statement, words_of
from controller.signalling.parts import Installation

_PRELUDE = ("fitted", "given")


@dataclass(frozen=True)
class Scenario:
    """The statements of one scenario file, each with the number of its line."""

    file: str
    lines: list[tuple[int, Statement]]

    @property
    def is_replay(self) -> bool:
        """The scenario sets the state and the inputs directly, as `seinhuis log --scenario` writes them."""
        return any(statement.verb in REPLAYING for _, statement in self.lines)

    def given(self) -> dict[str, str]:
        return {statement.words[0]: statement.words[1] for _, statement in self.lines if statement.verb == "given"}


def read_installation(path: Path) -> Installation:
    """What the `fitted` lines say. The station is compiled with that before `read_scenario` can check them."""
    lines = (words_of(line) for line in read_text(path).split("\n"))
    fitted = [(words[1].lower(), words[2]) for words in lines if len(words) == 3 and words[0].lower() == "fitted"]
    return Installation(
        undetected=frozenset(name for how, name in fitted if how == "undetected"),
        slow_output=all(how != "without" for how, _ in fitted),
        linked=frozenset(name for how, name in fitted if how == "linked"),
    )


def read_scenario(path: Path, language: Language) -> Scenario:
    lines: list[tuple[int, Statement]] = []
    problems: list[Problem] = []
    trains: set[str] = set()
    for number, line in enumerate(read_text(path).split("\n"), start=1):
        if (words := words_of(line)) and len(problems) <= MOST_PROBLEMS:
            try:
                statement = language.statement(words)
                _check_train(statement.inner or statement, trains)
                if statement.verb in _PRELUDE and lines and lines[-1][1].verb not in _PRELUDE:
                    raise InputError(f"'{statement.verb}' belongs before all other statements")
                lines.append((number, statement))
            except InputError as error:
                problems.append(Problem(str(error), str(path), number))
    if problems:
        raise InputError(*problems)
    return Scenario(str(path), lines)


def _check_train(statement: Statement, trains: set[str]) -> None:
    """Refuses a train that no earlier line has brought, and keeps `trains` up to date."""
    name = statement.words[0] if statement.words else ""
    if statement.verb in ("train", "name"):
        trains.add(name)
    elif statement.verb in ("drive", "shunt", "slide", "turn", "remove") or name.startswith("train."):
        if statement.verb == "expect":
            name = name.removeprefix("train.")
        if name not in trains:
            raise InputError(unknown("train", name, trains))
        if statement.verb == "remove":
            trains.remove(name)


class Player(ABC):
    """Something that plays a scenario on a layout. How time passes is left to the kind of layout."""

    def __init__(self, desk: CommandDesk) -> None:
        self.desk = desk

    @abstractmethod
    async def wait(self, seconds: float) -> None: ...

    @abstractmethod
    async def settle(self) -> str | None:
        """Lets the last statement take effect, and names any accident."""

    async def carry_out(self, statement: Statement) -> Refusal | None:
        return self.desk.execute(statement, "scenario")

    async def where(self, train: str) -> str:
        return self.desk.trains()[train]

    async def play(self, scenario: Scenario) -> Problem | None:
        """Returns the first failure, or None if the scenario passes."""
        for number, statement in scenario.lines:
            if statement.verb in _PRELUDE:
                continue
            try:
                failure = await self._perform(statement)
                if not failure and statement.verb not in ("expect", "refuse"):
                    failure = await self.settle()
            except InputError as error:
                raise InputError(Problem(str(error), scenario.file, number)) from None
            if failure:
                faults = "".join(f" Fault: {fault.en}" for fault in self.desk.controller.faults())
                return Problem(failure + faults, scenario.file, number)
        return None

    async def _perform(self, statement: Statement) -> str | None:
        """Carries out one statement, and says what went wrong, if anything."""
        if statement.verb == "wait":
            await self.wait(float(statement.words[0]))
            return None
        if statement.verb == "expect":
            return await self._expect(statement.words[0], statement.words[-1], negated=len(statement.words) == 3)
        command = statement.inner or statement
        if statement.verb == "refuse":
            return await self._expect_refusal(command, statement.because)
        refusal = await self.carry_out(command)
        return f"'{command}' was refused. {refusal.message}" if refusal and statement.verb != "try" else None

    async def _expect_refusal(self, command: Statement, because: str | None) -> str | None:
        before = self.desk.controller.values
        refusal = await self.carry_out(command)
        if not refusal:
            return f"'{command}' was accepted, but should be refused."
        if self.desk.controller.values != before:
            return f"'{command}' was refused, but changed something."
        if because and because not in refusal.blockers:
            return f"'{command}' was refused because of {', '.join(refusal.blockers)}, not {because}."
        return None

    async def _expect(self, subject: str, value: str, negated: bool) -> str | None:
        values = {**self.desk.controller.values, FAULTS: "raised" if self.desk.controller.faults() else "none"}
        actual = values[subject] if subject in values else await self.where(subject.removeprefix("train."))
        if (actual == value) != negated:
            return None
        expected = f"not {value}" if negated else value
        return f"expected {subject} {expected}, but it is {actual}."
