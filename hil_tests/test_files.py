"""A wrong file gets its line, the cause and the nearest valid name."""

import pytest

from controller.files.problems import InputError
from controller.operation.language import Language
from controller.operation.scenario import read_scenario
from controller.station.files import load
from controller.wiring.files import load_wiring
from controller.wiring.unguarded import unguarded
from hil_tests.support import LAYOUTS, edited, station


def assert_reported(error, path, marker, cause):
    line = next(n for n, text in enumerate(path.read_text().splitlines(), 1) if marker in text)
    assert [p for p in error.value.problems if cause in p.cause and (p.file, p.line) == (str(path), line)], error.value


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("signal: A, key: A, plate", "signal: A, key: Aa, plate", "unknown key 'Aa'; did you mean 'A'?"),
        ("waits_on: bank", "waits_on: bnak", "did you mean 'bank'?"),
        ("served_from:", "serve_from:", "unknown setting 'serve_from'; did you mean 'served_from'?"),
        ("kind: lantern", "kind: lamtern", "did you mean 'lantern'?"),
        ("{Br: box}, article: Art. 5", "{Br: bax}, article: Art. 5", "did you mean 'box'?"),
        ("{at: [76, 0]}", "{at: [75, 0]}", "the nearest is [76, 0]"),
        ("{at: [76, 0]}", "{at: [76]}", "expected a position"),
        ("{at: [76, 0]}", "{at: [76, nan]}", "finite"),
        ("[90, 0], faces: west", "[91, 0], faces: west", "not a joint between two sections"),
        ("version: 1", "version: 7", "reads version 1"),
        ("  east:   {", "  west: {", "'west' stands twice"),
        ("  east:   {", "\teast: {", "has a tab"),
        ("      lantern: {signal: lantern", "      lantern: {signal: Bv", "is a distant"),
        ("Sdt: {signal: A", "Sdt: {signal: B", "not the first home signal from Sdt"),
        ("rail: rail}", "rail: staart}", "would never reach it"),
        ("  A: {at: [87, 6]}", "  A: {at: [87, 6]}\n  Z: {at: [84, 6]}", "nothing works derailer 'Z'"),
    ],
)
def test_a_wrong_station(old, new, cause, tmp_path):
    path = edited("wantijbrug/station.yaml", tmp_path, (old, new))
    with pytest.raises(InputError) as error:
        load(str(path))
    assert_reported(error, path, new.splitlines()[-1], cause)


def test_all_mistakes_come_in_one_run(tmp_path):
    changes = [("waits_on: bank", "waits_on: x"), ("water:", "wetter:"), ("faces: east", "faces: up")]
    with pytest.raises(InputError) as error:
        load(str(edited("wantijbrug/station.yaml", tmp_path, *changes)))
    assert len(error.value.problems) == 4


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sett key.A hand", "did you mean 'set'?"),
        ("try set key.a hand", "did you mean 'key.A'?"),
        ("refuse set key.A hnad", "did you mean 'hand'?"),
        ("refuse set bridge open because Wijb.blot", "did you mean 'Wijb.bolt'?"),
        ("order track.east track.bank", "is written 'order SECTION to SECTION'"),
        ("train 1 from Sliedrecht", "unknown neighbour"),
        ("expect train.9 Sdt", "unknown train '9'"),
        ("wait 15", "a number and a unit"),
        ("refuse expect halt on", "unknown command 'expect'"),
    ],
)
def test_a_wrong_scenario(line, cause, tmp_path):
    path = tmp_path / "wrong.scn"
    path.write_text(f"# a comment\n\n{line}\n")
    with pytest.raises(InputError) as error:
        read_scenario(path, Language(station("wantijbrug"), []))
    assert_reported(error, path, line, cause)


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("uno", "uno.D10", "uno.9", "already used for feed.A"),
        ("uno", "uno.D10", "uno.D13", "the bootloader pulses it"),
        ("uno", "uno.D10", "uno.D1,", "carries the serial link"),
        ("uno", "uno.D10", "uno.D14", "has no pin 'D14'"),
        ("uno", "uno.D10", "una.D10", "did you mean 'uno'?"),
        ("uno", "uno.D10, active: low", "uno.D10", "'active: low' or 'active: high'"),
        ("uno", "uno.D10, active: low", "uno.D10, active: low, when: off", "so that a dead board is safe"),
        ("uno", "feed.B:", "feed.b:", "did you mean 'feed.B'?"),
        ("uno", "{closed: 1100, open: 1900}", "{closed: 1100}", "a pulse width for each of: closed, open"),
        ("uno", "{closed: 1100,", "{closed: 90,", "greater than or equal to 500"),
        ("uno", "{travel: 4.2 s}", "{travel: 2 s}", "shorter than"),
        ("uno", "{travel: 4.2 s}", "{travel: 5}", "a number and a unit"),
        ("pi", "servos.4", "pi.18", "cannot time a servo's pulse"),
        ("pi", "button: io.B0", "button: io.B7", "must not be an input"),
        ("pi", "io.B0", "servos.15", "is an output only"),
        ("pi", "io.A0", "pi.27", "pulled down at power-on"),
        ("pi", "pi.5,", "pi.GPIO17,", "already used for the heartbeat pin"),
        ("pi", "0x40", "0x70", "but not 0x70"),
        ("bench", "outputs:", "outputs:\n  feed.main: {relay: uno.D4, active: low}", "needs real detection"),
    ],
)
def test_a_wrong_wiring(file, old, new, cause, tmp_path):
    path = edited(f"wantijbrug/{file}.yaml", tmp_path, (old + "," * new.endswith("D1,"), new))
    with pytest.raises(InputError) as error:
        load_wiring(station("wantijbrug"), path)
    assert_reported(error, path, new.splitlines()[-1], cause)


def test_no_section_may_go_unmentioned(tmp_path):
    path = edited("wantijbrug/uno.yaml", tmp_path, ("undetected: [track.staart]", ""))
    with pytest.raises(InputError, match=r"track\.staart needs an input"):
        load_wiring(station("wantijbrug"), path)


def test_check_says_what_is_no_longer_guarded(tmp_path):
    changes = [("  track.points: {", "  # {"), ("[track.staart]", "[track.staart, track.points]")]
    said = "\n".join(unguarded(*load_wiring(station("wantijbrug"), edited("wantijbrug/uno.yaml", tmp_path, *changes))))
    assert "track.points is undetected: signal.A, signal.B can clear toward a train in it; point.A, derailer.A" in said


@pytest.mark.parametrize("path", sorted(p for p in LAYOUTS.glob("*/*.yaml") if p.stem != "station"), ids=str)
def test_every_shipped_wiring_is_valid(path):
    assert load_wiring(station(path.parent.name), path)[1].boards
