"""Track plans unlike the shipped ones, with derived locking."""

import pytest

from controller.operation.goals import Goals
from controller.operation.simulation import Simulation
from controller.station.advice import advice
from hil_tests.plans import flaw_of
from hil_tests.support import ROOT, edited, played, seinhuis, station

SHAPES = ROOT / "hil_tests/shapes"


def shape(name):
    return station(str(SHAPES / f"{name}.yaml"))


@pytest.mark.parametrize("name", sorted(path.stem for path in SHAPES.iterdir()))
def test_a_shape_is_proved_and_the_autopilot_keeps_it_running(name):
    assert flaw_of(shape(name)) is None
    outcome = Simulation(shape(name), seed=0, mischief=True).run(1500)
    assert (outcome.accidents, outcome.stalls) == ([], []) and outcome.trains >= 4
    goals = Goals(shape(name))
    titles = [goal.title for goal in goals.tasks(goals.rest).values()]
    assert len(set(titles)) == len(titles)


def test_a_way_that_goes_round_without_meeting_a_signal_is_no_route():
    over = "set T.lever.1 reverse\n set T.lever.2 reverse"
    played(shape("double-oval"), over, "refuse set T.lever.O2 reverse because point.1")
    assert "from signal O2 a train could go round by track.iright" in next(advice(shape("double-oval")))


def test_written_locking_that_allows_such_a_way_is_not_proved(tmp_path):
    levers = "{O1: {signal: O1}, O2: {signal: O2, either_way: [lever.1, lever.2]}, 1: {points: 1}, 2: {points: 2}}"
    changes = "signals: {O3: removed, I1: removed, I2: removed, I3: removed}"
    posts = f"posts: {{T: {{locking: written, levers: {levers}}}}}"
    text = f"version: 1\nextends: {SHAPES}/double-oval.yaml\n{changes}\n{posts}"
    (tmp_path / "station.yaml").write_text(text)
    status, said = seinhuis("prove", tmp_path, cwd=tmp_path)
    assert status == 1 and "signal.O2 can be allowed while the points give it no path" in said


def test_check_says_what_a_plan_lacks(tmp_path):
    assert "signal I4 leads only round to track.itop" in "".join(advice(shape("double-oval-both-ways")))
    turned = edited(SHAPES / "junction.yaml", tmp_path, ("[28, 0], faces: east", "[28, 0], faces: west"))
    assert "Note: no signal faces trains from West before point.1" in seinhuis("check", turned)[1]


def test_a_point_that_is_set_directly_names_its_lever():
    refusal = played(shape("junction")).desk.run("set point.1 reverse", "test")
    assert refusal.blockers == ["point.1"] and "T.lever.1" in refusal.message
