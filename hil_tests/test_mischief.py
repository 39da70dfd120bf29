"""`simulate` behind a wiring finds the accident that each defence prevents, and names what a wiring lacks."""

import json

import pytest

from controller.operation.mishaps import _may_come_into
from controller.operation.simulation import Simulation
from controller.wiring.unguarded import Mishap
from hil_tests.behind import CASES, LOOP, WITH_PAIRS, case, every_shipped_wiring, shipped_wiring
from hil_tests.defences import DEFENCES, day
from hil_tests.plans import PLANS
from hil_tests.support import LAYOUTS, edited, played, seinhuis, station


@every_shipped_wiring
def test_without_mischief_there_is_no_false_alarm(path):
    loaded, wiring = shipped_wiring(path)
    outcome = Simulation(loaded, seed=1, mischief=False, wiring=wiring).run(900)
    assert (outcome.accidents, outcome.stalls, outcome.alarms) == ([], [], []) and outcome.trains >= 4


@pytest.mark.parametrize(
    "changes",
    [
        (),
        [WITH_PAIRS],
        [(", bleed_resistor: true", "")],
        [("bleed_resistor: true", "needs_power: false")],
        [("  slow:", "  # slow:")],
    ],
    ids=["single contacts", "pairs", "no bleed resistors", "optical", "no slow output"],
)
def test_there_is_no_false_alarm_with_other_kinds_of_detector(changes, tmp_path):
    loaded, wiring = case("counted", tmp_path, *changes)
    outcome = Simulation(loaded, seed=1, mischief=False, wiring=wiring).run(600)
    assert (outcome.accidents, outcome.stalls, outcome.alarms) == ([], [], []) and outcome.trains >= 4


@every_shipped_wiring
def test_every_kind_of_mishap_passes_without_an_accident(path):
    loaded, wiring = shipped_wiring(path)
    simulation = Simulation(loaded, seed=1, mischief=True, wiring=wiring)
    simulation.mishaps.gap_seconds = (40, 80)
    while set(simulation.mishaps.counts) < set(Mishap) - {Mishap.SET_BACK}:
        assert simulation.run(30).accidents == [] and simulation.emulation.clock.time() < 6000
    assert simulation.run(120).accidents == []


def test_trains_differ():
    simulation = Simulation(station("kruiningen"), seed=1, mischief=False)
    stock = set()
    for _ in range(150):
        simulation.run(10)
        stock |= {train.stock for train in simulation.emulation.railway.trains.values()}
    assert {each.pushed for each in stock} == {each.run_on > 0 for each in stock} == {True, False}
    assert min(each.length for each in stock) < 3 and max(each.length for each in stock) > 10


@pytest.mark.parametrize("name", DEFENCES)
def test_with_a_defence_switched_off_the_same_day_has_an_accident(name, tmp_path, monkeypatch):
    defence = DEFENCES[name]
    with monkeypatch.context() as patch:
        defence.switch_off(patch)
        unsafe, seconds = day(defence, defence.seed, tmp_path, hurried=True)
    assert unsafe.accidents and defence.accident in unsafe.accidents[0].what
    assert day(defence, defence.seed, tmp_path, seconds + 60, hurried=True)[0].accidents == []


def test_the_command_runs_a_day_behind_the_shipped_uno():
    wiring = LAYOUTS / "wantijbrug/uno.yaml"
    status, said = seinhuis("simulate", "wantijbrug", "--wiring", wiring, "--mischief", "--hours", 0.4, "--json")
    counts = json.loads(said)
    assert (status, counts["accidents"], counts["stalls"], counts["unvisited"], counts["missing"]) == (0, 0, 0, [], [])
    assert counts["trains"] > 8 and counts["mishaps"]["trip"]


def test_the_report_names_what_is_missing(tmp_path):
    wiring = edited(CASES / "wirings/current-detectors.yaml", tmp_path, ("  feed.main:", "  # feed.main:"))
    status, said = seinhuis("simulate", LOOP, "--wiring", wiring, "--mischief", "--seed", 3)
    assert status == 1 and "Accident: " in said and "Missing: feed.main is not wired" in said


def test_no_overrun_is_staged_into_track_that_another_train_is_a_moment_from_reaching():
    """No detector could tell those two trains apart, so the accident would teach nothing."""
    emulation = played(str(PLANS["club-junction"]), "train 1 on track.B toward east", "set T.lever.S3 reverse")
    railway = emulation.railway
    train = railway.trains["1"]
    assert not _may_come_into(railway, "track.kU", [train])
    railway.slide(train, railway.end_ahead(train)[1] - 0.1)
    assert train.sections == {"track.B"} and _may_come_into(railway, "track.kU", [train])
