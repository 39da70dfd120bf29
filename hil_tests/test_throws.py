"""Outputs in their order: coils, frogs, and points that are held against each other."""

import pytest

from controller.commissioning.pins import Pins
from controller.files.problems import InputError
from controller.wiring.files import load_wiring
from controller.wiring.sequence import waits_for
from controller.wiring.unguarded import unguarded
from hil_tests.behind import CASES, LOOP, Behind, case, shipped_wiring
from hil_tests.support import LAYOUTS, edited, station

BOTH = ("set T.lever.1 reverse", "set T.lever.2 reverse")
# These are point 1's servo in the wiring `frog`, and two things that can move it instead, with contacts to detect it.
SLOW_SERVO = "{servo: uno.D3, positions: {normal: 1400, reverse: 1600}, time: 2 s}"
COILS = "{solenoid: uno.D3, active: high, when: normal}, {solenoid: uno.D9, active: high, when: reverse}"
MOTOR = (
    "{motor: uno.D3, active: high, when: normal, time: 3 s}, {motor: uno.D9, active: high, when: reverse, time: 3 s}"
)
WITH_CONTACTS = ("{travel: 2.2 s}", "{contacts: {normal: uno.D10, reverse: uno.D11}}")


def writes(layout):
    """Gives a list that grows with (seconds since now, pin, value) for each write to the board."""
    written = []
    began = layout.clock.time()
    for board in layout.controller.boards.values():

        def write(pin, value, write=board.write):
            written.append((round(layout.clock.time() - began, 3), pin, value))
            write(pin, value)

        board.write = write
    return written


def loop_with(folder, levers):
    return station(str(edited(LOOP, folder, ("    locking: derived", f"    levers: {levers}\n    locking: derived"))))


def lies(layout, point):
    return layout.railway.mechanisms[point].lies


def test_coils_fire_in_turn_and_each_travel_counts_from_its_own_pulse():
    layout = Behind(*case("solenoids"))
    written = writes(layout)
    layout.do(*BOTH, 0.8)
    assert written == [(0, "D9", 1), (0.65, "D11", 1)]
    assert (layout["point.1:lies"], layout["point.2:lies"]) == ("reverse", "lost")
    assert layout.do(0.1)["point.2:lies"] == lies(layout, "point.2") == "reverse"


def test_coils_that_are_repeated_when_a_board_returns_fire_in_turn():
    layout = Behind(*case("solenoids")).do("fail uno", 1, "mend uno", 3)
    written = writes(layout)
    layout.do("resume", 3)
    [first, second] = [seconds for seconds, pin, _ in written if pin in ("D8", "D10")]
    assert second - first == pytest.approx(0.65)


def test_without_a_capacitor_coils_need_not_wait(tmp_path):
    layout = Behind(*case("solenoids", tmp_path, ("active: high,", "active: high, recharge: 0 s,"))).do(*BOTH, 0.3)
    assert lies(layout, "point.2") == layout["point.2:lies"] == "reverse"


def test_a_coil_that_waited_does_not_fire_under_a_train_or_for_a_lever_that_went_back():
    layout = Behind(*case("solenoids"))
    layout.do(*BOTH, "train 1 on track.E toward East", 5)
    assert (lies(layout, "point.2"), layout.railway.accidents) == ("normal", [])
    assert lies(layout.do("remove 1", 2, "clear track.E", 1), "point.2") == "reverse"
    written = writes(layout)
    layout.do("set T.lever.1 normal", "set T.lever.2 normal", "set T.lever.2 reverse", 3)
    assert [pin for _, pin, _ in written] == ["D8", "D11"]


def test_a_signal_goes_to_stop_at_once_while_coils_wait():
    layout = Behind(*case("solenoids")).do("set T.lever.1 reverse", 1, "set T.lever.A reverse")
    written = writes(layout)
    layout.do("set T.lever.2 reverse", "set T.lever.2 normal", "set T.lever.A normal")
    assert {(0, "D2", 0), (0, "D6", 0)} <= set(written)


def test_the_frog_switches_at_mid_throw():
    layout = Behind(*case("frog"))
    written = writes(layout)
    layout.do("set T.lever.1 reverse", 4, "set T.lever.1 normal", 4)
    assert written == [(0, "D3", 1600), (1, "D8", 1), (4, "D3", 1400), (5, "D8", 0)]


@pytest.mark.parametrize("turns_back_after", [0.3, 0.9, 1.1, 1.5, 1.9])
def test_blades_that_turn_back_never_short_the_frog(turns_back_after):
    layout = Behind(*case("frog"))
    for _ in range(3):
        layout.do("set T.lever.1 reverse", turns_back_after, "set T.lever.1 normal", turns_back_after / 2)
    assert (layout.do(3).railway.accidents, layout.controller.boards["uno"].written["D8"]) == ([], 0)


@pytest.mark.parametrize(("mover", "frog_after"), [(COILS, 0.02), (MOTOR, 1.5)], ids=["coils", "motor"])
def test_the_frog_of_a_point_with_coils_or_a_motor_switches_at_mid_throw(mover, frog_after, tmp_path):
    layout = Behind(*case("frog", tmp_path, (SLOW_SERVO, mover), WITH_CONTACTS))
    written = writes(layout)
    layout.do("set T.lever.1 reverse", 4)
    assert [seconds for seconds, pin, _ in written if pin == "D8"] == [frog_after]
    assert (layout["point.1:lies"], layout.railway.accidents) == ("reverse", [])


def test_a_frog_waits_for_a_motor_that_a_halt_has_stopped(tmp_path):
    layout = Behind(*case("frog", tmp_path, (SLOW_SERVO, MOTOR), WITH_CONTACTS))
    written = writes(layout)
    layout.do("set T.lever.1 reverse", 0.2, "halt", 5, "resume", 4)
    assert [seconds for seconds, pin, value in written if pin == "D8" and value] == [6.5]
    assert (layout["point.1:lies"], layout.railway.accidents) == ("reverse", [])


@pytest.mark.parametrize("lock", ["holds", "assumed"])
def test_a_point_waits_until_the_one_that_it_is_held_against_is_detected(lock, tmp_path):
    loaded = loop_with(tmp_path, f"{{1: {{points: 1}}, 2: {{points: 2, {lock}: {{lever.1: normal}}}}}}")
    layout = Behind(*load_wiring(loaded, CASES / "wirings/frog.yaml")).do("set T.lever.1 reverse", 3)
    written = writes(layout)
    layout.do("set T.lever.1 normal", "set T.lever.2 reverse", 4, "set T.lever.2 normal", "set T.lever.1 reverse", 4)
    servos = [(seconds, pin) for seconds, pin, _ in written if pin != "D8"]
    assert servos == [(0, "D3"), (2.2, "D4"), (4, "D4"), (4.6, "D3")]


def test_the_crossovers_on_a_knob_with_three_positions_move_in_turn():
    layout = Behind(*shipped_wiring(LAYOUTS / "middelburg/megas.yaml")).do("set T.knob.27-29 left", 3)
    written = writes(layout)
    layout.do("set T.knob.27-29 right", 4)
    assert [(seconds, value) for seconds, _, value in written] == [(0, 1400)] * 2 + [(1.2, 1600)] * 2


def test_the_halves_of_a_three_way_that_no_lock_joins_move_in_turn():
    assert waits_for(station(str(CASES / "nested-points.yaml")))["point.R", "reverse"] == {("point.L", "normal")}


def test_points_that_have_nothing_to_do_with_each_other_move_together():
    layout = Behind(*case("current-detectors"))
    written = writes(layout)
    layout.do(*BOTH)
    assert [seconds for seconds, _, _ in written] == [0, 0]


def on_one_servo(folder, levers, *changes):
    path = edited(CASES / "wirings/current-detectors.yaml", folder, ("servo: uno.D4", "servo: uno.D3"), *changes)
    return (*load_wiring(loop_with(folder, levers), path), path)


def test_two_ends_of_a_crossover_move_on_one_servo(tmp_path):
    loaded, wiring, path = on_one_servo(tmp_path, "{1: {points: [1, 2]}}")
    assert "point.1, point.2 hang on one servo" in " ".join(map(str, unguarded(loaded, wiring)))
    layout = Behind(loaded, wiring).do("set T.lever.1 reverse", 1, "set T.lever.D reverse", "set T.lever.D normal")
    assert lies(layout, "point.1") == lies(layout, "point.2") == "reverse"
    pins = Pins(layout.do("halt").controller, path)
    assert pins.jog("uno.D3", 1650) is None and pins.save("uno.D3", "reverse") is None
    _, saved = load_wiring(loaded, path)
    assert [drive.positions["reverse"] for drive in saved.drives if drive.positions] == [1650, 1650]


@pytest.mark.parametrize(
    ("levers", "changes", "cause"),
    [
        ("{1: {points: 1}}", [], "only if one lever or knob always moves both"),
        ("{1: {points: [1, 2]}}", [("1600}, time: 500 ms}\n  feed", "1700}, time: 500 ms}\n  feed")], "same settings"),
    ],
)
def test_a_servo_is_shared_only_where_that_can_work(levers, changes, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        on_one_servo(tmp_path, levers, *changes)


@pytest.mark.parametrize(("seen", "unseen"), [("normal", "reverse"), ("reverse", "normal")])
def test_a_single_microswitch_detects_one_position_and_the_other_is_timed(seen, unseen, tmp_path):
    loaded, wiring = case(
        "current-detectors", tmp_path, ("1: {travel: 600 ms}", f"1: {{contacts: {{{seen}: uno.D8}}}}")
    )
    assert f"point.1 has no contact for '{unseen}'" in " ".join(map(str, unguarded(loaded, wiring)))
    layout = Behind(loaded, wiring).do(f"set T.lever.1 {seen}", 2, f"set T.lever.1 {unseen}", 0.6)
    assert layout["point.1:lies"] == "lost"
    assert layout.do(0.3)["point.1:lies"] == unseen
    layout.do("fail point.1", f"set T.lever.1 {seen}", 20)
    assert layout["point.1:lies"] == "lost" and "not detected in position" in layout.faults
