"""Finds out what notices that a lock is missing."""

import asyncio
import math
from functools import cached_property

from controller.emulator.board import EMULATOR
from controller.interlocking.conditions import AnyOf
from controller.operation.emulation import Emulation
from controller.operation.language import Language
from controller.operation.scenario import read_scenario
from controller.safety.prover.proof import OutOfTimeError, Proof
from hil_tests.mutants.locks import differences, pairs, without
from hil_tests.procedures.playing import FOLDERS, procedures
from hil_tests.support import LAYOUTS, ROOT, station

PROOF, SCENARIO, REDUNDANT, LEFT_OVER = "the proof", "a scenario", "redundant", "LEFT OVER"
SECONDS = 20  # the proof of one mutant may take this long; where that is too short, a scenario must catch it


class Listening(Emulation):
    """An emulation that keeps each command which a scenario must see refused, with the state at that moment."""

    def __init__(self, loaded):
        super().__init__(loaded)
        self.refusals = []

    async def _perform(self, statement):
        if statement.verb == "refuse":
            self.refusals.append((str(statement.inner), self.controller.values))
        return await super()._perform(statement)


class Judge:
    """The judge of one shipped station's mutants. A mutant is the station with one lock taken out."""

    def __init__(self, name):
        self.name, self.station = name, station(name)
        self.locks = pairs(self.station)

    def mutant(self, pair):
        return without(self.station, self.locks[tuple(sorted(pair))])

    def verdict(self, pair, quick=False):
        """Says what notices that this lock is missing. Unless `quick`, the proof is tried even if a scenario does."""
        mutant = self.mutant(pair)
        failing = self.failing_scenario(mutant)
        if failing and quick:
            return SCENARIO
        if not failing and self.is_redundant(mutant):
            return REDUNDANT
        if self.is_refuted(mutant):
            return PROOF
        return SCENARIO if failing else LEFT_OVER

    def is_redundant(self, mutant):
        """The mutant takes no rule that the station does not, in any reachable state."""
        differing = differences(self.station, mutant).values()
        cases = (case for each in differing for case in (each.parts if isinstance(each, AnyOf) else [each]))
        return all(map(self.proof.never, cases))

    def is_refuted(self, mutant):
        """The proof gives steps that show a fault. That it merely cannot be finished does not count."""
        proof = Proof(mutant, SECONDS)
        try:
            flaw = proof.standing_claims() or proof.moves() or proof.trains() or proof.outputs()
        except OutOfTimeError:
            return False
        return bool(flaw and flaw.steps is not None)

    def failing_scenario(self, mutant):
        """Finds a scenario in which the mutant accepts what must be refused. One reason less does not count."""
        differs = differences(self.station, mutant)
        for scenario, refusals in self._refusals:
            if any(command in differs and differs[command].holds(values) for command, values in refusals):
                failure = asyncio.run(Emulation(mutant).play(scenario))
                if failure:
                    return scenario
        return None

    @cached_property
    def proof(self):
        proof = Proof(self.station, math.inf)
        assert proof.standing_claims() is None
        return proof

    @cached_property
    def scenarios(self):
        cases = (ROOT / "hil_tests/cases").glob("*/*/")
        folders = [LAYOUTS / self.name / "scenarios"]
        folders += sorted(each for each in cases if each.name in FOLDERS.get(self.name, [self.name]))
        language = Language(self.station, [EMULATOR])
        own = [read_scenario(path, language) for folder in folders for path in sorted(folder.glob("*.scn"))]
        return [*own, *(procedures(self.name).values() if self.name in FOLDERS else ())]

    @cached_property
    def _refusals(self):
        found = []
        for scenario in self.scenarios:
            player = Listening(self.station)
            failure = asyncio.run(player.play(scenario))
            assert failure is None, failure
            found.append((scenario, player.refusals))
        return found
