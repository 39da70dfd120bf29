"""The command line, from outside."""

import os
import re
import subprocess
import tomllib

from hil_tests.support import LAYOUTS, ROOT, Running, edited, seinhuis, wait_until

WANTIJBRUG = LAYOUTS / "wantijbrug"


def test_exit_statuses(tmp_path):
    failing, unusable = tmp_path / "failing.scn", tmp_path / "unusable.scn"
    failing.write_text("\nexpect signal.A proceed\n")
    unusable.write_text("try set key.Z hand\n")
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    for arguments, expected, words in [
        (["stations"], 0, "wantijbrug"),
        (["check", WANTIJBRUG / "station.yaml"], 0, "Wantijbrug is valid"),
        (["check", "wantijburg"], 2, "did you mean 'wantijbrug'?"),
        (["check", tmp_path / "none.yaml"], 2, "cannot be read"),
        (["play", "wantijbrug", *WANTIJBRUG.glob("scenarios/*")], 0, "scenarios passed"),
        (["play", "wantijbrug", failing], 1, f"{failing}:2: expected"),
        (["play", "wantijbrug", unusable], 2, f"{unusable}:1: unknown element"),
        (["run", "wantijbrug", "--wiring", WANTIJBRUG / "pi.yaml", "--state", tmp_path], 2, "--fallback"),
        (["sheet", "wantijbrug", "--wiring", WANTIJBRUG / "uno.yaml"], 0, "occupancy detector"),
        (["flash", "unno", "--port", tmp_path / "none"], 2, "unknown kind of Arduino"),
        (["--version"], 0, f"seinhuis {version}"),
        (["doctor"], 0, "No port was opened"),
        (["log", "--state", tmp_path / "none"], 2, "holds no journal"),
    ]:
        status, said = seinhuis(*arguments)
        assert status == expected and words in said, (arguments, status, said)


def test_the_shell_is_offered_the_shipped_stations():
    asked = {"_SEINHUIS_COMPLETE": "complete_bash", "COMP_WORDS": "seinhuis run wan", "COMP_CWORD": "2"}
    assert seinhuis(env=os.environ | asked) == (0, "wantijbrug\n")


def test_the_sheet_fits_the_terminal_and_keeps_every_lock_whole():
    locks = {}
    for columns in (60, 240):
        said = seinhuis("sheet", "wantijbrug", env=os.environ | {"COLUMNS": str(columns)})[1]
        assert max(map(len, said.splitlines())) <= columns
        locks[columns] = sorted(re.findall(r"\S+ \(Art\. [^)]+\)", said))
    assert locks[60] and locks[60] == locks[240]


def test_commands_from_the_terminal_and_life_after_it_closes():
    with Running("wantijbrug", "--manual", stdin=subprocess.PIPE) as run:
        run.process.stdin.write("set key.A hand\nset bridge open\nsit\n")
        run.process.stdin.close()
        wait_until(lambda: "Not understood" in run.said)
        assert "Done.\nRefused. The bolt is normal" in run.said
        assert run.value("key.A") == "hand"
    assert run.process.returncode == 0


def test_an_absent_board_is_a_fault_unless_told_to_fall_back(tmp_path):
    wiring = edited("wantijbrug/uno.yaml", tmp_path, ("/dev/ttyACM*", str(tmp_path / "ttyACM*")))
    with Running("wantijbrug", "--wiring", wiring) as run:
        wait_until(lambda: "plug it in" in run.said)
        assert (run.state()["mode"], run.value("track.rail"), run.value("feed.main")) == ("hardware", "occupied", "off")
        assert run.command("resume")[0] == 409
        assert run.command("train 1 from Sdt")[0] == 400
    for file in (wiring, WANTIJBRUG / "pi.yaml"):
        with Running("wantijbrug", "--wiring", file, "--fallback", "--state", tmp_path / "state") as run:
            assert (run.state()["mode"], run.value("halt")) == ("emulator", "off")
            wait_until(lambda run=run: "Fell back to the emulator" in run.said)
