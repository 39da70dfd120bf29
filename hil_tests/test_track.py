"""Diamonds, slips, three-ways and reversing loops."""

import pytest

from controller.files.problems import InputError
from controller.interlocking.conditions import ALWAYS, NEVER
from controller.operation.simulation import Simulation
from controller.signalling import polarity
from controller.station.advice import advice
from controller.track.plan import Plan
from hil_tests.behind import Behind
from hil_tests.plans import DERIVED, PLANS, changed, flaw_of, written
from hil_tests.support import played, station, wired

OVER_THE_DIAMOND = """
train 1 on track.W.in toward east
train 2 on track.E.in toward west
set T.lever.1 reverse
set T.lever.A reverse
"""
EIGHT = """
track:
  up:    {line: [[30, 30], [60, 0]]}
  right: {line: [[60, 0], [80, 0], [90, 15], [80, 30], [60, 30]]}
  down:  {line: [[60, 30], [30, 0]]}
  left:  {line: [[30, 0], [10, 0], [0, 15], [10, 30], [30, 30]]}
signals: {A: {at: [30, 30], faces: east}, B: {at: [60, 30], faces: west}}
"""
SCISSORS = """
track:
  a: {line: [[0, 0], [30, 0]]}
  b: {line: [[0, 10], [30, 10]]}
  c: {line: [[70, 0], [100, 0]]}
  d: {line: [[70, 10], [100, 10]]}
  NW: {line: [[30, 0], [34, 0], [50, 0]], branches: [[[34, 0], [58, 7.5]]]}
  SW: {line: [[30, 10], [34, 10], [50, 10]], branches: [[[34, 10], [58, 2.5]]]}
  NE: {line: [[50, 0], [66, 0], [70, 0]], branches: [[[58, 2.5], [66, 0]]]}
  SE: {line: [[50, 10], [66, 10], [70, 10]], branches: [[[58, 7.5], [66, 10]]]}
points: {1: {at: [34, 0]}, 2: {at: [34, 10]}, 3: {at: [66, 0]}, 4: {at: [66, 10]}}
signals: {A: {at: [30, 0], faces: east}, B: {at: [30, 10], faces: east}}
"""
SLIP = """
track:
  w:  {line: [[0, 10], [30, 10]]}
  sw: {line: [[0, 20], [30, 20]]}
  X:  {line: [[30, 10], [45, 10], [60, 10]], branches: [[[30, 20], [45, 10], [60, 0]]]}
  e:  {line: [[60, 10], [90, 10]]}
  ne: {line: [[60, 0], [90, 0]]}
signals: {A: {at: [30, 10], faces: east}, B: {at: [30, 20], faces: east}}
"""
BALLOON = """
track:
  main: {line: [[0, 15], [30, 15]]}
  P: {line: [[30, 15], [36, 15], [50, 15]], branches: [[[36, 15], [44, 5], [50, 5]]], reversing: false}
  loop: {line: [[50, 15], [80, 15], [88, 12], [88, 8], [80, 5], [50, 5]]}
points: {1: {at: [36, 15]}}
neighbours: {West: {name: West, at: [0, 15]}}
signals: {A: {at: [30, 15], faces: east, calling_on: true}, B: {at: [50, 5], faces: west}}
"""
OVAL_WITH_A_DIAGONAL = """
track:
  north: {line: [[0, 0], [14, 0], [20, 0]], branches: [[[14, 0], [10, 5]]]}
  south: {line: [[0, 10], [6, 10], [20, 10]], branches: [[[6, 10], [10, 5]]]}
  left: {line: [[0, 0], [-20, 1], [-20, 9], [0, 10]]}
  right: {line: [[20, 0], [40, 1], [40, 9], [20, 10]]}
points: {1: {at: [14, 0]}, 2: {at: [6, 10]}}
"""
LOOP_WITH_A_WAY_BACK = """
track:
  a: {line: [[0, 0], [30, 0]]}
  P: {line: [[30, 0], [36, 0], [50, 0]], branches: [[[36, 0], [44, 10], [50, 10]]]}
  loop: {line: [[50, 0], [100, 0], [108, 3], [108, 7], [100, 10], [80, 10]], reversing: true}
  b: {line: [[50, 10], [80, 10]]}
points: {1: {at: [36, 0]}}
signals: {A: {at: [30, 0], faces: east}, B: {at: [50, 10], faces: west}, L: {at: [50, 0], faces: west, kind: shunt}}
"""
ROUND_THE_LOOP = ("set T.lever.B1 reverse", "drive 1", 40, "set T.lever.B1 normal", "set T.lever.4 reverse", 3)


def test_two_trains_that_are_driven_over_a_diamond_meet(tmp_path):
    """They share no section and no position, so the emulator finds this from the drawing alone."""
    track = "track: {a: {line: [[0, 0], [60, 30]]}, b: {line: [[0, 40], [60, 10]]}}"
    layout = Behind(written(tmp_path, f"{track}\n{DERIVED}"), None)
    layout.do("train 1 on track.a toward east", "train 2 on track.b toward east", "drive 1", "drive 2", 10)
    assert "ran into train" in layout.railway.accidents[0].what


def test_a_line_that_passes_over_another_is_no_diamond(tmp_path):
    loaded = changed(tmp_path, "double-junction", "track: {J1: {over: J2}}")
    both = "set T.lever.B reverse\n drive 1\n drive 2\n expect train.1 Branch\n expect train.2 West"
    played(loaded, OVER_THE_DIAMOND, both)
    assert "diamond" not in "".join(advice(loaded)) and flaw_of(loaded) is None


@pytest.mark.parametrize(
    ("text", "points"), [(EIGHT, ""), (SCISSORS, "1234")], ids=["a figure of eight", "a scissors crossover"]
)
def test_routes_over_a_diamond_conflict(text, points, tmp_path):
    loaded = written(tmp_path, text + DERIVED)
    crossing = [f"set T.lever.{point} reverse" for point in points]
    signals = loaded.plan.signals if points else []
    trains = [f"train {each.name} on {each.approach.section} toward {each.approach.way}" for each in signals]
    played(loaded, *trains, *crossing, "set T.lever.A reverse", "expect signal.A proceed")
    if points:
        played(loaded, *crossing, "set T.lever.A reverse", "try set T.lever.B reverse", "expect signal.B stop")
    assert len(loaded.plan.diamonds) == 1 and flaw_of(loaded) is None


def test_the_proof_fails_if_the_locking_forgets_a_diamond(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Plan, "crossed_by", lambda *_: [])
        loaded = changed(tmp_path, "double-junction", "")
    assert "signal.A can be allowed while section J2 is given to another train" in flaw_of(loaded)


@pytest.mark.parametrize(
    ("settings", "ways"),
    [
        ("", {"A e", "A ne", "B e", "B ne"}),
        (", motors: 1", {"A e", "A ne", "B e", "B ne"}),
        (", slip: single", {"A e", "A ne", "B ne"}),
        (", slip: single, curve: below, motors: 1", {"A e", "B e", "B ne"}),
    ],
)
def test_a_slip_leads_each_train_where_its_route_goes(settings, ways, tmp_path):
    loaded = written(tmp_path, f"{SLIP}points: {{5: {{at: [45, 10]{settings}}}}}\n{DERIVED}")
    found = set()
    for working in loaded.workings.values():
        for route in working.routes:
            signal, end = working.signal, route.sections[-1]
            thrown = [name.removeprefix("point.") for name, lie in route.lies.items() if lie == "reverse"]
            # Of a single slip's halves, one may have to go before the other.
            levers = [f"try set T.lever.{name} reverse" for name in thrown * 2]
            train = f"train 1 on {signal.approach.section} toward east"
            played(loaded, train, *levers, f"set T.lever.{signal.name} reverse\n drive 1\n expect train.1 {end}")
            found.add(f"{signal.name} {end.removeprefix('track.')}")
    assert found == ways and flaw_of(loaded) is None


def test_the_halves_of_a_three_way_never_lie_against_each_other():
    played(
        station(str(PLANS["three-way"])),
        "set T.lever.L.left reverse\n expect point.L left\n refuse set T.lever.L.right reverse",
        "train 1 from West\n set T.lever.A reverse\n drive 1\n expect train.1 track.1",
    )


def test_a_setting_that_does_not_suit_the_point_is_refused(tmp_path):
    with pytest.raises(InputError, match="three-way point, which has no 'motors'"):
        changed(tmp_path, "three-way", "points: {L: {motors: 1}}")


def test_the_polarity_relay_switches_while_the_train_is_wholly_in_the_loop():
    layout = Behind(station(str(PLANS["dogbone"])), None).do("train 1 on track.1 toward east")
    switched = []

    def note(names):
        if "polarity.loopE" in names:
            switched.append(layout.railway.trains["1"].sections)

    layout.do("set T.lever.B1 reverse", 1)
    layout.controller.observers.append(note)
    layout.do(*ROUND_THE_LOOP, "set T.lever.LE reverse", 30)
    assert (layout.desk.trains(), layout.railway.accidents) == ({"1": "track.east"}, [])
    assert switched[0] == {"track.loopE"} and not any({"track.loopE", "track.LE"} <= each for each in switched)


def test_a_relay_that_never_switches_shorts_the_gap(tmp_path, monkeypatch):
    monkeypatch.setattr(polarity._Gap, "needs", lambda _, wanted: ALWAYS if wanted == "normal" else NEVER)
    layout = Behind(changed(tmp_path, "dogbone", ""), None)
    layout.do("train 1 on track.1 toward east", *ROUND_THE_LOOP, "set T.lever.LE reverse", 30)
    assert "shorted the gap of track.loopE" in layout.railway.accidents[0].what


def test_no_train_is_called_on_beside_a_reversing_section_in_which_no_signal_can_hold_one(tmp_path):
    loaded = written(tmp_path, BALLOON.replace("reversing: false", "reversing: true") + DERIVED)
    played(loaded, "occupy track.loop\n refuse set T.lever.A.call reverse because track.loop")


def test_two_long_sections_are_taken_to_reverse_before_one_short_one_with_points(tmp_path):
    assert written(tmp_path, OVAL_WITH_A_DIAGONAL + DERIVED).plan.reversing == ["track.left", "track.right"]
    asked = written(tmp_path, OVAL_WITH_A_DIAGONAL.replace("[10, 5]]]}", "[10, 5]]], reversing: true}", 1) + DERIVED)
    assert "track.north has more than one way through it" in "".join(advice(asked))


def test_a_train_leaves_a_reversing_section_by_one_gap_at_a_time(tmp_path):
    played(
        written(tmp_path, LOOP_WITH_A_WAY_BACK + DERIVED),
        "train 1 on track.a toward east\n set T.lever.A reverse\n drive 1 to track.loop\n set T.lever.A normal",
        "refuse set T.lever.L reverse because track.loop",
    )


def test_no_order_leads_out_of_a_reversing_section_while_a_train_may_lie_across_its_other_gap(tmp_path):
    played(
        written(tmp_path, LOOP_WITH_A_WAY_BACK + DERIVED),
        "occupy track.loop\n occupy track.P\n refuse order track.loop to track.b because track.P",
        "clear track.P\n order track.loop to track.b",
    )


def test_the_autopilot_lets_no_second_train_onto_the_single_line_to_a_loop(tmp_path):
    outcome = Simulation(written(tmp_path, BALLOON + DERIVED), seed=1, mischief=False).run(900)
    assert outcome.stalls == [] and outcome.trains >= 8


def test_one_servo_and_one_travel_time_serve_a_three_way(tmp_path):
    detectors = [f"track.{name}: {{detector: uno.A{n}}}" for n, name in enumerate(["west", "J", 1, 2, 3])]
    text = f"""
version: 1
boards: {{uno: {{kind: uno, port: COM3}}}}
outputs: {{point.L: {{servo: uno.D2, positions: {{normal: 1500, left: 1300, right: 1700}}}}}}
inputs: {{point.L: {{travel: 1.2 s}}, {", ".join(detectors)}}}
"""
    layout = Behind(*wired(tmp_path, text, str(PLANS["three-way"]))).do(20, "set T.lever.L.right reverse", 2)
    assert layout.do("set T.lever.A reverse", 20)["signal.A"] == "proceed" and layout.faults == ""


def test_check_says_which_way_a_signal_on_plumb_track_faces(tmp_path):
    text = (
        "track: {a: {line: [[0, 0], [0, 30]]}, b: {line: [[0, 30], [0, 60]]}}\nsignals: {M: {at: [0, 30], faces: east}}"
    )
    assert "faces trains from track.a to track.b" in "".join(advice(written(tmp_path, f"{text}\n{DERIVED}")))


def test_a_section_that_is_held_behind_two_opposite_connections_is_released():
    """At the club, N leads into S by the crossover while the slip lies from S into N."""
    played(
        "club",
        "train 1 on track.1 toward east\n set T.lever.2.east reverse\n set T.lever.4 reverse",
        "set T.lever.B1 reverse\n drive 1\n expect train.1 track.out",
        "set T.lever.B1 normal\n set T.lever.4 normal",
    )
