"""Children at the levers, for a simulated day."""

import random
from functools import partial

from controller.interlocking.conditions import is_
from controller.operation.desk import CommandDesk
from controller.operation.goals import by_hand, commands_of

WHO = "visitor"
_TRIES = 600
_QUICK_SECONDS = 0.3


class Visitors:
    """Now and then somebody tries whatever is within reach at one post, and walks away."""

    def __init__(self, desk: CommandDesk, rng: random.Random) -> None:
        self._desk, self._rng, self._clock = desk, rng, desk.controller.clock
        self._station = station = desk.controller.station
        self._commands = sorted(each for each in station.model.rules if each.startswith(("set ", "press ", "unseal ")))
        self._clock.call_later(rng.uniform(30, 300), self._come_by)

    def visit(self) -> float:
        """Somebody walks up now. Says for how many seconds he will stay."""
        post = self._rng.choice(list(self._station.parts.posts))
        delay = 0.0
        for _ in range(self._rng.randint(3, 30)):
            delay += self._rng.uniform(0.2, 2.5)
            self._clock.call_later(delay, partial(self._meddle, post))
        return delay

    def try_to_move(self, mechanism: str) -> None:
        """Somebody knows the frame, and does all that the locks and seals allow to move this one."""
        planner, state = self._station.planner, self._desk.controller.state
        goal = ~is_(mechanism, state.values[mechanism])
        moves = planner.plan(planner.anticipate(state), goal, by_hand(seals=True), tries=_TRIES) or []
        for turn, command in enumerate(commands_of(moves)):
            self._clock.call_later(turn * _QUICK_SECONDS, partial(self._desk.run, command, WHO))

    def _come_by(self) -> None:
        self._clock.call_later(self.visit() + self._rng.uniform(90, 420), self._come_by)

    def _meddle(self, post: str) -> None:
        values, model = self._desk.controller.values, self._station.model
        here = [command for command in self._commands if self._station.post_of(command, values) == post]
        possible = [command for command in here if model.accepts(command, values)]
        if here:
            choices = self._rng.choice([possible or here, here])  # half of the time he picks one that will work
            self._desk.run(self._rng.choice(choices), WHO)
