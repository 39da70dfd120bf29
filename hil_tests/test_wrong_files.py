"""A wrong file gets its line, the cause and the nearest valid name."""

import pytest

from controller.files.problems import InputError
from controller.operation.language import Language
from controller.operation.scenario import read_scenario
from controller.station.files import load
from controller.wiring.files import load_wiring
from controller.wiring.unguarded import unguarded
from hil_tests.support import edited, station


def assert_reported(error, path, marker, cause):
    """Checks that a problem with this cause is reported on the first line that holds the marker."""
    line = next(number for number, text in enumerate(path.read_text().splitlines(), 1) if marker in text)
    causes = [each.cause for each in error.value.problems if (each.file, each.line) == (str(path), line)]
    assert any(cause in each for each in causes), error.value


def read_station(path):
    return load(str(path))


def read_wiring(path):
    return load_wiring(station("wantijbrug"), path)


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
        ("[90, 0], faces: west", "[90, 0], faces:west", "needs a space after its colon"),
        ("version: 1", "version: 7", "reads version 1"),
        ("  east:   {", "  west: {", "'west' stands twice"),
        ("  east:   {", "\teast: {", "has a tab"),
        ("version: 1", "version:\xa01", "has a no-break space"),
        ("      lantern: {signal: lantern", "      lantern: {signal: Bw", "did you mean"),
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


def lines_reported(read, path):
    """Reads a wrong file, and gives the text of each line on which a problem is reported."""
    with pytest.raises(InputError) as error:
        read(path)
    lines = path.read_text().splitlines()
    return [lines[problem.line - 1] for problem in error.value.problems]


def test_mistakes_in_settings_drawing_and_locking_come_in_one_run(tmp_path):
    changes = [
        ("\nname: Wantijbrug\n", "\nname: Wantijbrug\nname: Twice\n"),
        ("waits_on: bank", "waits_on: bnak"),
        ("water:", "wetter:"),
        ("kind: lantern", "kind: lamtern"),
        ("{at: [76, 0]}", "{at: [75, 0]}"),
        ("[90, 0], faces: west", "[91, 0], faces: west"),
        ("{Br: box}, article: Art. 5", "{Br: bax}, article: Art. 5"),
    ]
    path = edited("wantijbrug/station.yaml", tmp_path, *changes)
    reported = lines_reported(read_station, path)
    written = path.read_text().splitlines()
    assert reported == [line for line in written if any(new.splitlines()[-1] in line for _, new in changes)]


def test_every_misspelt_lock_comes_in_one_run(tmp_path):
    path = edited("kruiningen/station.yaml", tmp_path, ("lever.grendel:", "lever.grendle:"))
    wrong = [line for line in path.read_text().splitlines() if "grendle" in line]
    assert len(wrong) > 2 and lines_reported(read_station, path) == wrong


def test_mistakes_in_a_wiring_come_in_one_run(tmp_path):
    changes = [
        ("{travel: 4.2 s}", "{travel: 5}"),
        ("uno.D10", "uno.D13"),
        ("feed.main:", "feed.mian:"),
        ("{on: 1400", "{on: 45"),
    ]
    path = edited("wantijbrug/uno.yaml", tmp_path, *changes)
    wrong = [line for line in path.read_text().splitlines() if any(new in line for _, new in changes)]
    assert lines_reported(read_wiring, path) == wrong


@pytest.mark.parametrize(
    ("read", "source", "old", "new"),
    [
        (read_station, "station", "served_from:", "serve_from:"),
        (read_station, "station", "[90, 0], faces: west", "[90, 0], faces:west"),
        (read_station, "mega", "version", "version"),
        (read_wiring, "station", "version", "version"),
        (read_wiring, "mega", "kind: mega", "kind: arduino"),
    ],
)
def test_one_slip_is_one_mistake(read, source, old, new, tmp_path):
    with pytest.raises(InputError) as error:
        read(edited(f"wantijbrug/{source}.yaml", tmp_path, (old, new)))
    assert len(error.value.problems) == 1, error.value


@pytest.mark.parametrize("written", ["faces: west, foo:1, foo: 2", "face: west, faces: up"])
def test_a_misspelt_setting_hides_no_other_mistake(written, tmp_path):
    with pytest.raises(InputError) as error:
        load(str(edited("wantijbrug/station.yaml", tmp_path, ("[90, 0], faces: west", f"[90, 0], {written}"))))
    assert len(error.value.problems) == 2, error.value


def test_a_line_that_misses_its_point_is_named(tmp_path):
    with pytest.raises(InputError, match=r"track.points ends beside it, at \[75, 0\]"):
        load(str(edited("wantijbrug/station.yaml", tmp_path, ("[[[76, 0], [84", "[[[75, 0], [84"))))


def test_every_line_indented_with_a_tab_is_named(tmp_path):
    path = edited("wantijbrug/station.yaml", tmp_path, ("  east:   {", "\teast: {"), ("  bank:   {", "\tbank: {"))
    assert [line[:5] for line in lines_reported(read_station, path)] == ["\tbank", "\teast"]


def test_a_report_ends_after_a_hundred_mistakes(tmp_path):
    (tmp_path / "wrong.scn").write_text("set key.Z hand\n" * 10_000)
    with pytest.raises(InputError, match=r":100: unknown element.*\nThere are more mistakes"):
        read_scenario(tmp_path / "wrong.scn", Language(station("wantijbrug"), []))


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
        ("uno", "uno.D10,", "uno.D1,", "carries the serial link"),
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
    path = edited(f"wantijbrug/{file}.yaml", tmp_path, (old, new))
    with pytest.raises(InputError) as error:
        load_wiring(station("wantijbrug"), path)
    assert_reported(error, path, new.splitlines()[-1], cause)


def test_no_section_may_go_unmentioned(tmp_path):
    path = edited("wantijbrug/uno.yaml", tmp_path, ("undetected: [track.staart]", ""))
    with pytest.raises(InputError, match=r"track\.staart needs an input"):
        load_wiring(station("wantijbrug"), path)


def test_check_says_what_is_no_longer_guarded(tmp_path):
    changes = [("  track.points: {", "  # {"), ("[track.staart]", "[track.staart, track.points]")]
    path = edited("wantijbrug/uno.yaml", tmp_path, *changes)
    said = "\n".join(map(str, unguarded(*read_wiring(path))))
    assert "track.points is undetected: signal.A, signal.B can clear toward a train in it; point.A, derailer.A" in said


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("kruiningen", "hand_points: {5: {key: []}}"),
        ("kruiningen", "bridges: {bridge: {section: []}}"),
        ("enkhuizen", "route_spers: [{post: T, handles: [], rail: rail}]"),
    ],
)
def test_a_list_that_apparatus_cannot_do_without(name, change, tmp_path):
    (tmp_path / "station.yaml").write_text(f"version: 1\nextends: {name}\n{change}")
    with pytest.raises(InputError, match=r"station.yaml:3: \w+: .* at least 1 item"):
        load(str(tmp_path))
