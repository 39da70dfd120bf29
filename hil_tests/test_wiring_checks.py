"""`check` refuses a wiring that cannot work, with one message, and says what a wiring leaves unguarded."""

import pytest

from controller.files.problems import InputError
from controller.wiring import files
from controller.wiring.unguarded import unguarded
from hil_tests.behind import SERVO_1, WITH_POWER, case

CHIP = ("boards:", "boards:\n  servos: {kind: pca9685, address: 0x40}")
CONTACTS_1 = ("1: {travel: 600 ms}", "1: {contacts: {normal: uno.D10, reverse: uno.D11}}")


@pytest.fixture(autouse=True)
def no_i2c_bus(monkeypatch, tmp_path):
    monkeypatch.setattr(files, "_I2C_BUS", tmp_path / "i2c-1")


@pytest.mark.parametrize(
    ("wiring", "changes", "cause"),
    [
        ("frog", [CHIP], "say 'on: uno'"),
        ("frog", [("boards:", "boards:\n  io: {kind: mcp23017, address: 0x20}")], "this wiring has no Pi"),
        ("solenoids", [(", {solenoid: uno.D9, active: high, when: reverse}", "")], "nothing moves it to 'reverse'"),
        ("solenoids", [("D9, active: high, when: reverse", "D9, active: high, when: normal")], "nothing moves it"),
        ("counted", [(SERVO_1, "{motor: uno.D3, active: high, when: reverse}"), CONTACTS_1], "list a second motor"),
        ("solenoids", [("D8, active: high", "D8"), ("D9, active: high", "D9")], "'active: low' or 'active: high'"),
        ("frog", [("  uno: {kind", "  Uno: {kind")], "did you mean 'Uno'? (also on lines 7, 8,"),
        ("frog", [("track.west:", "track.wesst:")], "did you mean 'track.west'?"),
        ("frog", [("  point.1: {travel", "  power: {button: uno.D12}\n  point.1: {travel")], "read by a 'detector'"),
        ("counted", [("exit: uno.D9", "exit: uno.D8")], "different contacts"),
    ],
)
def test_what_cannot_work_is_refused_once(wiring, changes, cause, tmp_path):
    with pytest.raises(InputError) as error:
        case(wiring, tmp_path, *changes)
    [problem] = error.value.problems
    assert cause in problem.cause and problem.line


def test_on_a_pi_a_wiring_need_not_list_the_pi(tmp_path):
    (tmp_path / "i2c-1").touch()
    assert "servos" in case("frog", tmp_path, CHIP)[1].boards


@pytest.mark.parametrize(
    ("wiring", "changes", "said", "cure"),
    [
        ("frog", [], "way out of track.west, track.east", [WITH_POWER]),
        ("frog", [(", bleed_resistor: true", "")], "dead stop section of track.west", []),
        ("counted", [(SERVO_1, "{relay: uno.D3, active: low}")], "A relay holds point.1", []),
        ("counted", [("{detector: uno.A1, bleed_resistor: true}", "{entry: uno.A1, exit: uno.A2}")], "3 ends", []),
    ],
)
def test_a_gap_is_named_once_and_only_while_it_is_there(wiring, changes, said, cure, tmp_path):
    assert sum(said in gap.text for gap in unguarded(*case(wiring, tmp_path, *changes))) == 1
    assert not any(said in gap.text for gap in unguarded(*case(wiring, tmp_path, *cure)))


def test_a_misspelt_input_does_not_hide_one_that_is_missing(tmp_path):
    with pytest.raises(InputError) as raised:
        case("frog", tmp_path, ("track.west:", "track.wesst:"), ("  point.2: {travel: 600 ms}\n", ""))
    missing, misspelt = sorted(problem.cause for problem in raised.value.problems)
    assert "point.2 needs an input" in missing
    assert "did you mean 'track.west'?" in misspelt
