"""The coach finds the steps of each task, and the way back to rest."""

import pytest

from controller.interlocking import engine
from controller.operation.coach import Coach
from controller.station.files import shipped
from hil_tests.support import played, station


@pytest.mark.parametrize("name", shipped())
def test_the_coach_can_do_each_task_and_come_back(name):
    loaded = station(name)
    coach = Coach(loaded)
    for task, goal in coach.goals.tasks(engine.start(loaded.model).values).items():
        emulation = played(loaded)
        for current in (task, "rest"):
            hints = coach.to_task(emulation.controller.state, current)
            assert hints is not None, (task, current)
            for hint in hints:
                assert all(side.endswith(".") and not side.endswith("..") for side in hint.words)
                assert ": " not in hint.words.en, "this position has no verb of its own"
                if hint.command:
                    assert emulation.desk.run(hint.command, "test") is None, (task, hint)
                emulation.board.settle()
                emulation.clock.advance(0 if hint.command else 121)  # A hint without a command says to wait.
            assert current == "rest" or goal.condition.holds(emulation.controller.values)
