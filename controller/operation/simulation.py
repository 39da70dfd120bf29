"""A day of traffic in virtual time, perhaps with visitors and dirty wheels."""

import random
from dataclasses import dataclass, field

from controller.operation.autopilot import Autopilot
from controller.operation.emulation import Emulation
from controller.station.station import Station

STALL_SECONDS = 600


@dataclass
class Outcome:
    trains: int = 0
    accidents: list[str] = field(default_factory=list)
    stalls: list[str] = field(default_factory=list)


class Simulation:
    def __init__(self, station: Station, seed: int, mischief: bool) -> None:
        self.emulation = Emulation(station, instant=False)
        self.emulation.railway.drivers_watch = False  # only the feeds stop a train, as on a real layout
        self.autopilot = Autopilot(self.emulation.desk, everywhere=True, seed=seed)
        self._rng, self._station, self._clock = random.Random(seed), station, self.emulation.clock
        self._commands = sorted(each for each in station.model.rules if each.startswith(("set ", "press ", "unseal ")))
        self.autopilot.start()
        if mischief:
            self._clock.call_later(self._rng.uniform(30, 300), self._visit)
            self._drop_out()

    def run(self, seconds: float) -> Outcome:
        """A stall is ten minutes in which no train comes into another section."""
        railway, desk, outcome = self.emulation.railway, self.emulation.desk, Outcome()
        end, moved = self._clock.time() + seconds, self._clock.time()
        places: set[tuple[str, str]] = set()
        lap = next(iter(railway.plan.sections)) if not railway.plan.neighbours else None
        while self._clock.time() < end and not railway.accidents:
            self._clock.advance(1)
            before, places = places, {each for each in desk.trains().items() if each[1] in railway.plan.sections}
            outcome.trains += sum(section == lap for _, section in places - before)
            if places - before:
                moved = self._clock.time()
            elif self._clock.time() - moved >= STALL_SECONDS:
                moved = self._clock.time()
                standing = ", ".join(f"train {name} is at {place}" for name, place in desk.trains().items())
                outcome.stalls.append(standing or "there is no train")
        outcome.trains += self.autopilot.traffic.completed
        outcome.accidents = railway.accidents
        return outcome

    def _visit(self) -> None:
        """Somebody tries whatever is within reach at one post, and walks away."""
        post, delay = self._rng.choice(list(self._station.parts.posts)), 0.0
        for _ in range(self._rng.randint(3, 30)):
            delay += self._rng.uniform(0.2, 2.5)
            self._clock.call_later(delay, lambda: self._meddle(post))
        self._clock.call_later(delay + self._rng.uniform(90, 420), self._visit)

    def _meddle(self, post: str) -> None:
        values, model = self.emulation.controller.values, self._station.model
        here = [command for command in self._commands if self._station.post_of(command, values) == post]
        possible = [command for command in here if model.accepts(command, values)]
        if here:
            self.emulation.desk.run(self._rng.choice(self._rng.choice([possible or here, here])), "visitor")

    def _drop_out(self) -> None:
        railway, board = self.emulation.railway, self.emulation.board

        def read_clear(sections: set[str]) -> None:
            railway.dropped = sections
            board.wake()

        if occupied := sorted(section for train in railway.trains.values() for section in train.sections):
            read_clear({self._rng.choice(occupied)})
            self._clock.call_later(self._rng.uniform(0.05, 0.6), lambda: read_clear(set()))
        self._clock.call_later(self._rng.uniform(2, 20), self._drop_out)
