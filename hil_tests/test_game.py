"""The visitor's game, without a browser."""

import pytest

from controller.files.problems import InputError
from controller.operation.game import Round, choose_tasks
from controller.panel.game_page import MOST_ROUNDS
from controller.station.files import shipped
from hil_tests.support import Running, station


@pytest.mark.parametrize("name", shipped())
def test_three_tasks_of_rising_length_are_won_by_following_the_coach(name):
    tasks = choose_tasks(station(name))
    assert len(tasks) == 3 and tasks[0].moves < tasks[1].moves < tasks[2].moves
    for task in tasks:
        played = Round(station(name), task)
        while not played.is_won:
            assert played.seconds < 120, task.title
            hints = played.hints()
            if hints and hints[0].command:
                played.play(hints[0].command)
            played.pass_time(2)
        took = played.seconds
        played.pass_time(1)
        assert played.desk.trains() or not task.goal.route
        played.pass_time(30)
        assert (played.seconds, played.desk.emulator.railway.accidents) == (took, [])


def test_a_refusal_is_counted_and_only_handles_are_played():
    played = Round(station("wantijbrug"), choose_tasks(station("wantijbrug"))[1])
    assert played.play("set Wijb.lever.A reverse") and not played.play("set key.A hand")
    with pytest.raises(InputError, match="handles"):
        played.play("train 1 from Sdt")
    assert played.refusals == 1


def test_rounds_touch_neither_the_station_nor_each_other_and_the_oldest_makes_room():
    with Running("wantijbrug", "--manual") as run:

        def ask(**body):
            return run.request("/panel/game", body)

        first, second = (ask(level=1)[1]["round"] for _ in range(2))
        assert ask(round=first, command="set key.A hand")[0] == 200
        keys = [ask(round=each)[1]["state"]["elements"]["key.A"] for each in (first, second)]
        assert [*keys, run.value("key.A")] == ["hand", "box", "box"]
        for _ in range(MOST_ROUNDS - 1):
            ask(level=0)
        assert [ask(round=each)[0] for each in (first, second)] == [410, 200]
        for nonsense in ({"level": 3}, {"level": "1"}, {}, {"round": second, "command": 1}):
            assert ask(**nonsense)[0] == 400, nonsense
