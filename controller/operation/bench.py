"""Playing a scenario on a real layout, with a person to move the trains."""

import asyncio
from collections.abc import Awaitable, Callable

from controller.files.problems import InputError
from controller.interlocking.refusal import Refusal
from controller.operation.desk import CommandDesk
from controller.operation.language import Statement
from controller.operation.scenario import Player
from controller.runtime.controller import Controller
from controller.signalling.movable import travel
from controller.track.plan import POWER

_SETTLE_SECONDS = 30.0
_STILL_SECONDS = 0.15  # what a person has just done reaches us within this time
# What to ask of the person, by a statement's verb and the word after its subject.
_REQUESTS = {
    ("train", "from"): "Put train {0} at the exit signal of {2}",
    ("train", "on"): "Put train {0} on {2}, facing {4}",
    ("drive", None): "Drive train {0} as far as the signals allow",
    ("drive", "to"): "Drive train {0} until all of it is in {2}, or a signal stops it",
    ("shunt", "to"): "Set the throttle toward {2}, and shunt train {0} until all of it is in there",
    ("slide", None): "Push train {0} until its first axle is past the signal ahead",
    ("turn", None): "Change the direction of train {0}",
    ("remove", None): "Take train {0} off the track",
    ("occupy", None): "Make the detector of {0} read occupied",
    ("clear", None): "Let the detector of {0} go",
    ("fail", None): "Jam or unplug {0}",
    ("mend", None): "Mend {0}",
}
_POWER_REQUESTS = {"fail": "Switch the track power off at the booster", "mend": "Switch the track power on again"}


class RealTimePlayer(Player):
    """A player of scenarios in real time. It waits after each statement for mechanisms and filters to settle."""

    async def wait(self, seconds: float) -> None:
        await asyncio.sleep(seconds)

    async def carry_out(self, statement: Statement) -> Refusal | None:
        refusal = await super().carry_out(statement)
        await self._look_after(statement)
        return refusal

    async def _look_after(self, statement: Statement) -> None:
        """The person who takes a train off has seen that it is gone."""
        if statement.verb == "remove":
            await self.settle()
            for section in self.desk.controller.inputs.vanished():
                self.desk.controller.inputs.vouch(section)

    def moving(self) -> bool:
        controller, emulator = self.desk.controller, self.desk.emulator
        travelling = any(controller.values[travel(name)] == "moving" for name in controller.station.plan.mechanisms)
        return travelling or not controller.inputs.settled or bool(emulator and emulator.ticking)

    async def settle(self) -> str | None:
        loop = asyncio.get_running_loop()
        start = still_since = loop.time()
        while loop.time() - still_since < _STILL_SECONDS and loop.time() - start < _SETTLE_SECONDS:
            await asyncio.sleep(0.01)
            if self.moving():
                still_since = loop.time()
        return self.desk.emulator.finish_moves() if self.desk.emulator else None


class Bench(RealTimePlayer):
    """A real layout on the bench, where a person is asked to do what a scenario would have the emulator do."""

    def __init__(self, controller: Controller, ask: Callable[[str], Awaitable[str]]) -> None:
        super().__init__(CommandDesk(controller))
        self._ask = ask

    async def where(self, train: str) -> str:
        plan = self.desk.controller.station.plan
        places = [*plan.sections, *dict.fromkeys(plan.neighbours.values())]
        question = f"Where is the head of train {train}?"
        while True:
            answer = (await self._ask(question)).strip()
            for place in (answer, f"track.{answer}"):
                if place in places:
                    return place
            question = f"Where is the head of train {train}? One of: {', '.join(places)}"

    async def carry_out(self, statement: Statement) -> Refusal | None:
        verb, words = statement.verb, statement.words
        keyword = words[1] if len(words) > 1 else None
        request = _REQUESTS.get((verb, keyword))
        if verb in _POWER_REQUESTS and words == (POWER,):
            request = _POWER_REQUESTS[verb]
        if not request:
            return await super().carry_out(statement)
        if verb == "shunt":
            origin = await self.where(words[0])
            if origin not in self.desk.controller.station.plan.sections:
                raise InputError(f"train {words[0]} is at {origin}; an order starts from one of our sections")
            if refusal := self.desk.run(f"order {origin} to {words[2]}", "scenario"):
                return refusal
        elif verb == "occupy":
            self.desk.excuse(words[0])
        elif (verb, keyword) == ("train", "on"):
            self.desk.excuse(words[2])
        await self._ask(f"[{statement}] {request.format(*words)}, then press Enter.")
        if verb == "clear":  # as on the emulator, this lets a detector go and releases no held track
            self.desk.controller.inputs.vouch(words[0])
        await self._look_after(statement)
        return None
