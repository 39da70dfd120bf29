"""Ordinary track plans, as a new user writes them. `python -m hil_tests.benchmark plans` tries them at length."""

import pytest

from controller.operation.simulation import Simulation
from controller.station.advice import advice
from hil_tests.plans import PLANS, changed, flaw_of
from hil_tests.support import played, seinhuis, station

LARGE = {"club-junction", "club-junction-nx"}


def plan(name):
    return station(str(PLANS[name]))


@pytest.mark.parametrize("name", sorted(PLANS.keys() - LARGE))
def test_a_plan_is_proved(name):
    assert flaw_of(plan(name)) is None


@pytest.mark.parametrize("name", sorted(PLANS.keys() - {"inglenook"}))
def test_a_plan_runs_with_mischief(name):
    simulation = Simulation(plan(name), seed=0, mischief=True)
    simulation.mishaps.gap_seconds = (40, 80)
    outcome = simulation.run(90 if name in LARGE else 400)
    assert outcome.accidents == [] and len(outcome.unvisited) < len(plan(name).plan.sections) - 1


@pytest.mark.parametrize("name", ["double-junction", "double-junction-joined", "terminus"])
def test_a_plan_passes_its_scenario(name):
    lines = PLANS[name.removesuffix("-joined")].with_suffix(".scn").read_text().splitlines()
    played(plan(name), *(line.partition("#")[0] for line in lines))


def test_the_autopilot_puts_no_train_down_on_track_that_is_held():
    outcome = Simulation(plan("dogbone"), seed=1, mischief=True).run(1500)
    assert (outcome.accidents, outcome.stalls) == ([], [])


def test_a_plan_with_no_signals_is_told_so_and_has_not_stalled():
    status, said = seinhuis("simulate", PLANS["inglenook"], "--hours", 0.5)
    assert status == 0 and "no signals" in said and "0 stalls" in said


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("double-junction", "track.J1 crosses track.J2 on a diamond at [58, 9]"),
        ("double-junction-joined", "on a diamond at [58, 9]"),
        ("dogbone", "wire a relay to polarity.loopW"),
        ("unjoined", "track.goods ends at [100, 0], at track.east, but does not join it"),
        ("unjoined", "track.prog joins no other track"),
        ("inglenook", "no signals"),
    ],
)
def test_check_notes_what_is_special(name, note):
    assert note in "\n".join(advice(plan(name)))


def test_a_terminus_is_not_told_that_a_train_could_go_round():
    assert "go round" not in "".join(advice(plan("terminus")))


def test_a_signal_that_names_its_routes_hears_nothing_of_other_ways():
    assert "signal B1" not in "".join(advice(station("club")))


@pytest.mark.parametrize("panel", ["relay_panel: {}", "relay_panel:", "relay_panel: {post: T}"])
def test_a_relay_panel_with_no_buttons_is_derived(panel, tmp_path):
    loaded = changed(tmp_path, "loop", f"posts: {{T: {{locking: written}}}}\n{panel}")
    played(
        loaded,
        "train 1 from West\n set T.button.A in\n press T.exit.2\n wait 5s",
        "expect point.1 reverse\n expect signal.A proceed\n drive 1\n expect train.1 track.2",
    )
    assert flaw_of(loaded) is None
