"""The autopilot on the shipped stations: the traffic that it makes, and how it gives way to a person."""

import json

import pytest

from controller.operation.autopilot import Autopilot
from controller.operation.coach import Coach
from controller.operation.emulation import Emulation
from controller.operation.errand import DWELL_SECONDS, Errand, Trip
from controller.operation.simulation import Simulation
from controller.station.files import shipped
from hil_tests.support import CLEAR_A, OPEN_BRIDGE, played, seinhuis, station


def commands_of(controller):
    """Gives a list that grows with (who, command) for each command from now on."""
    given = []
    controller.witnesses.append(lambda command, who, _: given.append((who, command)))
    return given


@pytest.mark.parametrize("mischief", [False, True], ids=["calm", "mischief"])
@pytest.mark.parametrize("name", shipped())
def test_half_an_hour_of_traffic(name, mischief):
    simulation = Simulation(station(name), seed=1, mischief=mischief)
    outcome = simulation.run(1800)
    assert (outcome.accidents, outcome.stalls, simulation.emulation.controller.faults()) == ([], [], [])
    assert outcome.trains >= 4
    assert mischief or outcome.seals == 0


def test_a_train_is_locked_in_at_de_staart_while_others_pass():
    simulation = Simulation(station("wantijbrug"), seed=2, mischief=False)
    given = commands_of(simulation.emulation.controller)
    assert simulation.run(3600).seals == 0
    commands = [command for _, command in given]
    locked_in = commands.index("press Wijb.window.5")
    released = commands.index("press Ddr.staart")
    assert sum(each.endswith(".send") for each in commands[locked_in:released]) == 2
    assert "set key.Staart Ddr" in commands[released:]


@pytest.mark.parametrize(("name", "sender", "post"), [("wantijbrug", "Sdt", "Wijb"), ("kruiningen", "Bzl", "T")])
def test_a_train_is_announced_before_anything_is_pulled(name, sender, post):
    emulation = Emulation(station(name), instant=False)
    calls = emulation.desk.telephone.calls
    calls_at_each_move = []
    emulation.controller.witnesses.append(lambda *_: calls_at_each_move.append(len(calls)))
    Autopilot(emulation.desk, everywhere=True, seed=0).start()
    emulation.clock.advance(90)
    [far_end] = set(emulation.railway.plan.neighbours.values()) - {sender}
    assert calls_at_each_move[0] == 1 and (calls[0].caller, calls[0].callee) == (sender, post)
    assert (post, far_end, "train") in [(call.caller, call.callee, call.subject) for call in calls]


def test_the_traffic_is_varied():
    simulation = Simulation(station("wantijbrug"), seed=2, mischief=False)
    given = commands_of(simulation.emulation.controller)
    simulation.run(5400)
    wanted = {"set bridge open", "order track.bank to track.staart", "press Wijb.window.2", "press Wijb.window.3"}
    assert wanted <= {command for _, command in given}


def test_a_stall_is_counted():
    simulation = Simulation(station("wantijbrug"), seed=0, mischief=False)
    for command in [*OPEN_BRIDGE, "fail bridge"]:
        assert simulation.emulation.desk.run(command, "test") is None
        simulation.emulation.clock.advance(1)
    assert simulation.run(1300).stalls == ["train 1 is at track.east"] * 2


def test_simulate_prints_its_counts():
    status, said = seinhuis("simulate", "enkhuizen", "--hours", 0.2, "--seed", 3, "--mischief", "--json")
    counts = json.loads(said)
    assert (status, counts["accidents"], counts["stalls"]) == (0, 0, 0) and counts["trains"] > 1


def test_a_touch_takes_a_post_over_and_a_minute_gives_it_back():
    emulation = Emulation(station("wantijbrug"), instant=False)
    given = commands_of(emulation.controller)
    Autopilot(emulation.desk, everywhere=True, seed=0).start()
    for command in OPEN_BRIDGE:
        assert emulation.desk.run(command, "visitor") is None
    emulation.clock.advance(58)
    assert emulation.desk.trains()["1"] == "track.east"
    assert not [command for who, command in given if who == "autopilot" and "Sdt" not in command]
    emulation.clock.advance(90)
    assert "1" not in emulation.desk.trains()


def test_as_neighbours_only_it_sends_and_accepts_and_leaves_the_post_alone():
    emulation = Emulation(station("wantijbrug"), instant=False)
    Autopilot(emulation.desk, everywhere=False, seed=0).start()
    emulation.clock.advance(200)
    assert list(emulation.desk.trains().values()) == ["track.east"]
    for command in [*CLEAR_A, "set Wijb.lever.A normal", "set key.A hand", "set key.A box", "press Wijb.window.2"]:
        assert emulation.desk.run(command, "visitor") is None
        emulation.clock.advance(25 if command.endswith("reverse") else 0)
    emulation.clock.advance(60)
    assert list(emulation.desk.trains()) == ["2"]


def test_on_a_real_layout_it_works_from_the_detectors_alone():
    emulation = Emulation(station("wantijbrug"), instant=False)
    blind = type(emulation.desk)(emulation.controller)
    blind.emulator = None
    Autopilot(blind, everywhere=True, seed=0).start()
    for number, neighbour in enumerate(("Sdt", "Ddr")):
        for command in (f"train {number} from {neighbour}", f"drive {number}"):
            emulation.desk.run(command, "start")
    emulation.clock.advance(1800)
    assert (emulation.desk.trains(), emulation.railway.accidents) == ({"0": "Ddr", "1": "Sdt"}, [])


@pytest.mark.parametrize("name", ["wantijbrug", "enkhuizen"])
def test_the_autopilot_empties_the_line_for_somebody_whom_the_coach_keeps_waiting(name):
    simulation = Simulation(station(name), seed=0, mischief=False)
    coach = Coach(station(name))
    controller = simulation.emulation.controller
    waits = []
    for task in coach.goals.tasks(controller.values):
        simulation.run(70)
        began = controller.clock.time()
        while coach.to_task(controller.state, task) is None:
            assert simulation.autopilot.make_way() and controller.clock.time() - began < 240, task
            simulation.run(2)
        waits.append(controller.clock.time() - began)
    assert any(waits)


def test_a_train_that_has_turned_after_its_trip_is_seen_to_face_the_new_way():
    emulation = played("wantijbrug", "train 1 on track.bank toward east")
    traffic = Autopilot(emulation.desk, everywhere=True, seed=0).traffic
    traffic.advance(0)
    traffic._errand = Errand("1", traffic.trains["1"].serial, Trip("track.bank", "track.staart"), 0, "out")
    traffic.advance(DWELL_SECONDS)
    assert traffic.trains["1"].runs[-1].way == "west"


def test_a_trip_that_runs_out_of_time_leaves_no_train_in_its_siding():
    simulation = Simulation(station("wantijbrug"), seed=2, mischief=False)
    desk, clock = simulation.emulation.desk, simulation.emulation.clock
    while "track.staart" not in desk.trains().values():
        assert clock.time() < 5400
        clock.advance(1)
    desk.run("halt", "test")
    clock.advance(200)
    desk.run("resume", "test")
    assert simulation.run(700).stalls == [] and "track.staart" not in desk.trains().values()
