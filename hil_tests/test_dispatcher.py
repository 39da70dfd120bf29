"""The autopilot with many trains, and with a timetable."""

import pytest

from controller.emulator.stock import Stock
from controller.files.problems import InputError
from controller.operation.autopilot import Autopilot
from controller.operation.emulation import Emulation
from controller.operation.errand import trips
from controller.operation.goals import Goals
from controller.operation.lookahead import Lookahead
from controller.operation.simulation import Simulation
from controller.operation.timetable import load_timetable
from controller.operation.workability import unworkable
from hil_tests.behind import LOOP
from hil_tests.plans import DERIVED, PLANS, changed, written
from hil_tests.random_plans.trial import drawn
from hil_tests.support import LAYOUTS, edited, played, station

EVENING = LAYOUTS / "club/timetables/evening.yaml"
STAGING = str(PLANS["staging-oval"])


def arrivals(emulation):
    """Gives a list that grows with (time, train, place) each time that a train comes into another place."""
    seen, where = [], {}

    def look():
        for name, place in emulation.desk.trains().items():
            if where.get(name) != place:
                where[name] = place
                seen.append((emulation.clock.time(), name, place))

    emulation.board.watchers.append(look)
    return seen


@pytest.mark.parametrize(
    ("stands", "can_get_on"),
    [
        (["west east", "east west"], True),
        (["west east", "1 east", "east west"], True),
        (["1 east", "2 east", "east west"], False),
        (["west east", "1 west", "2 east", "east west"], False),
    ],
)
def test_at_a_passing_loop_one_track_must_stay_free_to_cross(stands, can_get_on):
    loaded = station(LOOP)
    ahead = Lookahead(loaded, Goals(loaded))
    runs = (loaded.plan.runs(f"track.{section}", way) for section, way in map(str.split, stands))
    assert ahead.can_get_on(frozenset(ahead.stand_on(each, 10) for each in runs)) == can_get_on


@pytest.mark.parametrize(("sections", "can_get_on"), [("oY1 oY2 oY3 oR", True), ("oY1 oY2 oY3 oR oP oL", False)])
def test_a_ring_must_keep_a_gap(sections, can_get_on):
    loaded = station(STAGING)
    goals = Goals(loaded)
    ahead = Lookahead(loaded, goals)
    berths = (each for each in goals.berths() if each.section.removeprefix("track.") in sections.split())
    assert ahead.can_get_on(frozenset(ahead.stand_on(loaded.plan.runs(*each), 10) for each in berths)) == can_get_on


def test_the_staging_oval_uses_every_track_and_its_yard_sends_trains_out_in_turn():
    simulation = Simulation(station(STAGING), seed=1, mischief=False)
    seen = arrivals(simulation.emulation)
    outcome = simulation.run(900)
    assert (outcome.accidents, outcome.stalls, outcome.unvisited) == ([], [], []) and outcome.trains >= 90 / 4
    came = [name for _, name, place in seen if place in ("track.oY1", "track.oY2", "track.oY3")]
    left = [name for _, name, place in seen if place == "track.oYE"]
    assert len(left) > 8 and left == came[: len(left)]


def test_a_long_train_takes_the_track_that_it_fits(tmp_path):
    short = edited(
        LOOP,
        tmp_path,
        ("[[46, 0], [74, 0]]", "[[46, 0], [60, 0]]"),
        ("[[74, 0], [86", "[[60, 0], [86"),
        ("B1: {at: [74", "B1: {at: [60"),
    )
    for length, sections in ((20, {"track.2"}), (5, {"track.1", "track.2"})):
        emulation = Emulation(station(str(short)), instant=False, stock=lambda length=length: Stock(length))
        seen = arrivals(emulation)
        Autopilot(emulation.desk, everywhere=True, seed=0).start()
        emulation.clock.advance(500)
        assert {place for *_, place in seen} & {"track.1", "track.2"} == sections and len(seen) > 25


def test_a_train_stops_at_a_platform(tmp_path):
    emulation = Emulation(changed(tmp_path, "loop", "track: {1: {platform: true}, 2: {platform: true}}"), instant=False)
    seen = arrivals(emulation)
    Autopilot(emulation.desk, everywhere=True, seed=0).start()
    emulation.clock.advance(100)
    first_train = [(time, place) for time, name, place in seen if name == "1"]
    (came_in, platform), (left, _) = first_train[2:4]
    running_time = 28 / 6
    assert platform in ("track.1", "track.2") and left - came_in > running_time + 8


def test_check_says_from_where_no_train_can_get_on(tmp_path):
    track = "track: {a: {line: [[0, 0], [30, 0]]}}\nneighbours: {W: {name: West, at: [0, 0]}}"
    assert list(unworkable(station(LOOP))) == []
    stub = written(tmp_path, f"{track}\n{DERIVED}")
    assert "cannot work this plan" in " ".join(unworkable(stub))
    assert Simulation(stub, seed=0, mischief=False).run(700).stalls == []


def test_no_stall_on_a_random_plan(tmp_path):
    outcome = Simulation(drawn(3, tmp_path)[0], seed=3, mischief=False).run(700)
    assert (outcome.accidents, outcome.stalls) == ([], []) and outcome.trains > 2


def test_a_route_that_comes_round_behind_its_own_start_is_released(tmp_path):
    loaded = drawn(187, tmp_path)[0]
    simulation = Simulation(loaded, seed=187, mischief=False)
    assert simulation.run(300).trains > 0


def test_a_signal_on_the_other_leg_of_a_diamond_does_not_serve_a_train(tmp_path):
    assert Simulation(drawn(45, tmp_path)[0], seed=45, mischief=False).run(1300).stalls == []


def test_no_train_is_sent_into_a_siding_from_which_no_order_leads_back(tmp_path):
    loaded = drawn(129, tmp_path)[0]
    assert "order track.s9 to track.s0" in loaded.model.rules
    assert ("track.s9", "track.s0") not in [(each.stop, each.siding) for each in trips(loaded, Goals(loaded), "N1")]


def test_no_train_is_let_in_while_one_runs_on_after_an_order():
    emulation = played(LOOP, "train x on track.1 toward East", "shunt x to track.E")
    traffic = Autopilot(emulation.desk, everywhere=True, seed=0).traffic
    traffic.advance(0)
    assert traffic.newcomers
    train = emulation.railway.trains["x"]
    train.driving = True
    train.goal = None
    traffic.advance(0)
    assert not traffic.newcomers


def test_trains_keep_to_a_timetable(tmp_path):
    (tmp_path / "times.yaml").write_text(
        "version: 1\nstart: 23:50\nspeed: 12\ntrains:\n"
        "- {train: 11, at: 23:55, from: West, stops: {track.2: 00:15}, to: East}\n"
        "- {train: 12, at: 00:00, from: East, to: West}\n"
        "- {train: 11, at: 03:00, from: East, to: track.1}\n"
    )
    timetable = load_timetable(station(LOOP), tmp_path / "times.yaml")
    simulation = Simulation(station(LOOP), seed=0, mischief=False, timetable=timetable)
    seen = arrivals(simulation.emulation)
    assert simulation.run(1700).stalls == []
    first = {(name, place): time for time, name, place in reversed(seen)}
    assert 24 <= first["11", "track.west"] < 30
    assert first["12", "track.1"] < 125 <= first["11", "track.E"] < 140
    assert first["11", "track.1"] > 950 and simulation.emulation.desk.trains() == {"11": "track.1"}


def test_the_shipped_timetable_is_run_to_its_end():
    simulation = Simulation(station("club"), seed=0, mischief=False, timetable=load_timetable(station("club"), EVENING))
    assert simulation.run(700).accidents == []
    assert not simulation.autopilot.timetable.to_come and not simulation.autopilot.timetable.running


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("at: 8h, from: West, to: East", "no time of day"),
        ("at: 07:30, from: West, to: East", "07:30 is before 08:00"),
        ("at: 08:20, from: West, stops: {track.1: 08:10}, to: East", "08:10 is before 08:20"),
        ("at: 08:00, from: West, to: track.1}, {train: 1, at: 09:00, from: East, to: West", "was left on track.1"),
        ("at: 08:00, from: Wset, to: East", "West"),
        ("at: 08:00, from: West, to: West", "no signals lead a train from West to West"),
        ("at: 08:00, from: West, stops: {track.W: 08:10}, to: East", "make it stand there"),
    ],
)
def test_a_mistake_in_a_timetable_is_named(line, words, tmp_path):
    (tmp_path / "times.yaml").write_text(f"version: 1\nstart: 08:00\ntrains: [{{train: 1, {line}}}]\n")
    with pytest.raises(InputError, match=words):
        load_timetable(station(LOOP), tmp_path / "times.yaml")
