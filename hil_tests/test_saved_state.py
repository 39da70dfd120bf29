"""A saved state outlives an edit of its station or its wiring, and a full disk."""

import contextlib
import re
import resource
import subprocess
import sys

import pytest

from controller.emulator.supply import SHORT_STOP_SECTIONS
from controller.emulator.wired import StandInBoard
from controller.operation.emulation import layout_behind
from controller.runtime.clock import VirtualClock
from controller.runtime.controller import Controller
from controller.runtime.journal import Journal
from controller.runtime.journal_file import read_log
from controller.runtime.readers import Timing
from hil_tests.behind import CASES, LOOP, TRAIN_AT_A, Behind, case
from hil_tests.dumps import every_dump, restore, saved_in, station_of
from hil_tests.support import CLEAR_A, Running, edited, fault_text, played, station, wait_until

NEW_LOCK = (
    "    locking: derived",
    "    levers: {1: {points: 1, holds: {lever.2: normal}}, 2: {points: 2}}\n    locking: derived",
)


def save(folder, controller):
    """Saves the controller's state in a journal, and gives it as it is read back."""
    with contextlib.closing(Journal(folder, controller.station, lambda _: None)) as journal:
        journal.save(controller.values, (), controller.inputs.known, print)
    return reopen(folder, controller.station)[0]


def reopen(folder, loaded):
    """Opens the journal for this station, and gives the stored state and the warning, if there is one."""
    with contextlib.closing(Journal(folder, loaded, lambda _: None)) as journal:
        return journal.stored, journal.warning and journal.warning.en


@pytest.fixture
def edit(tmp_path):
    """Saves the loop with both points reversed and a train on its way to track 2.

    Gives a function that edits the plan, and returns the saved state, the state that then opens, and the warning.
    """
    layout = Behind(*case("current-detectors"))
    layout.do("set T.lever.1 reverse", "set T.lever.2 reverse", *TRAIN_AT_A, "set T.lever.A reverse").until_over("W")
    saved = save(tmp_path / "state", layout.controller)
    assert saved["track.2:way"] == "east"

    def reopen_edited(*changes):
        return saved, *reopen(tmp_path / "state", station(str(edited(LOOP, tmp_path, *changes))))

    return reopen_edited


@pytest.mark.parametrize(
    "changes",
    [
        [("name: My station", "name: Our station\nabout: In the attic")],
        [("[120, 0]", "[140, 0]"), ("name: Westdorp", "name: Zuiddorp")],
        [("  D:  {at", "  Dv: {at: [110, 0], faces: west, kind: distant, of: D}\n  D:  {at")],
        [("  B1:", "  B9:")],
        [("  east: {line", "  far: {line")],
    ],
    ids=["words", "drawing", "a distant", "a signal at rest renamed", "an empty section renamed"],
)
def test_a_harmless_edit_loses_nothing(changes, edit, tmp_path):
    saved, stored, warning = edit(*changes)
    assert warning is None and not list(tmp_path.glob("state/journal-*"))
    locks = {name: value for name, value in saved.items() if value in ("reverse", "east", "occupied", "entered")}
    assert len(locks) >= 10 and locks.items() <= stored.items()


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ([("  A:  {at", "  Z:  {at")], "T.lever.A was 'reverse'"),
        ([("  W:    {line", "  V:    {line")], "track.W was 'occupied'"),
        (
            [("1: {at: [34, 0]}", "1: {at: [34, 0], normal: branch}")],
            "point.1 now leads elsewhere when it is 'reverse'",
        ),
        ([("[[46, 9], [74, 9]]}", "[[60, 9], [74, 9]]}\n  2a: {line: [[46, 9], [60, 9]]}")], "track.2a is new"),
        ([NEW_LOCK], "T.lever.1 and T.lever.2 now exclude each other"),
    ],
    ids=["a lever", "a section", "a point's legs", "a split section", "a new lock"],
)
def test_an_edit_that_matters_is_named_and_the_rest_is_kept(changes, named, edit, tmp_path):
    saved, stored, warning = edit(*changes)
    [copy] = tmp_path.glob("state/journal-*.sqlite")
    assert named in warning and str(copy) in warning and "damaged" not in warning
    assert (stored["point.2"], stored["T.lever.2"], stored["track.2:way"]) == ("reverse", "reverse", "east")
    assert any(named in outcome for *_, outcome in read_log(tmp_path / "state", 99))
    assert saved_in(copy) == saved


def test_a_new_lever_is_put_where_its_points_lie(edit):
    _, stored, warning = edit(("    locking: derived", "    levers: {both: {points: [1, 2]}}\n    locking: derived"))
    assert (stored["T.lever.both"], stored["point.1"], stored["point.2"]) == ("reverse",) * 3
    assert "T.lever.1 was 'reverse'" in warning


def test_a_plan_that_is_mirrored_keeps_its_trains_direction(edit, tmp_path):
    edit()
    text = (CASES / "plans/loop.yaml").read_text()
    opposite = {"east": "west", "west": "east"}
    text = re.sub(r"faces: (east|west)", lambda found: f"faces: {opposite[found[1]]}", text)
    text = re.sub(r"\[+", r"\g<0>-", text)  # Each position opens with a bracket, so this negates every x.
    (tmp_path / "mirror.yaml").write_text(text)
    stored, warning = reopen(tmp_path / "state", station(str(tmp_path / "mirror.yaml")))
    assert (stored["track.2:way"], warning) == ("west", None)


@every_dump
def test_a_state_that_a_release_saved_outlives_an_edit_too(dump, tmp_path):
    saved = restore(dump, tmp_path)
    (tmp_path / "station.yaml").write_text(f"version: 1\nextends: {station_of(dump)}\nabout: Ours")
    assert reopen(tmp_path, station(str(tmp_path / "station.yaml"))) == (saved, None)


def test_an_edit_that_matters_starts_halted_and_says_so(tmp_path):
    save(tmp_path / "state", played("wantijbrug", *CLEAR_A).controller)
    renamed = edited("wantijbrug/station.yaml", tmp_path, ("      A:       {signal: A", "      X:       {signal: A"))
    with Running(renamed, "--manual", "--state", tmp_path / "state") as run:
        state = run.state()
    assert (state["elements"]["halt"], state["elements"]["key.A"]) == ("on", "frame")
    assert "Wijb.lever.A was 'reverse'" in state["faults"][0]


# This script opens the journal and saves it again. It prints what it found, and then the error of the save.
NO_ROOM = """
import os, pathlib, sys
from controller.runtime.journal import Journal
from controller.station.files import load
journal = Journal(pathlib.Path(sys.argv[1]), load("wantijbrug"), lambda done: done())
print(journal.stored["key.A"], journal.warning)

def report(error):
    print(error, flush=True)
    os._exit(0)

journal.save(journal.stored, (), {}, report)
journal._thread.join()
"""


@pytest.mark.parametrize("ending", ["closed", "killed"])
def test_a_start_on_a_full_disk_keeps_the_journal(ending, tmp_path):
    with Running("wantijbrug", "--manual", "--state", tmp_path) as run:
        run.do("set key.A hand", "halt")
        wait_until(lambda: any(entry.what == "halt" for entry in read_log(tmp_path, 9)))
        if ending == "killed":
            run.process.kill()

    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    said = subprocess.check_output([sys.executable, "-B", "-c", NO_ROOM, tmp_path], preexec_fn=no_room, text=True)
    assert said.splitlines() == ["hand None", "disk I/O error"]
    assert reopen(tmp_path, station("wantijbrug"))[0]["key.A"] == "hand" and not list(tmp_path.glob("journal-*"))


class Restarted:
    """A controller that starts from the journal of another, with the same trains on the same track."""

    def __init__(self, folder, earlier, loaded, wiring):
        before = earlier.controller
        with contextlib.closing(Journal(folder, before.station, lambda _: None)) as journal:
            journal.save(before.values, (), before.inputs.known, print, before.notes)
        self.clock = VirtualClock()
        self.journal = Journal(folder, loaded, lambda _: None)
        layout = layout_behind(loaded, wiring, self.clock, SHORT_STOP_SECTIONS)
        self.board = StandInBoard("uno", wiring.channels("uno"), layout, self.clock, has_deadline=True)
        self.controller = Controller(loaded, wiring, {"uno": self.board}, Timing(self.clock), self.journal)
        self.controller.start()
        self.clock.advance(3)
        self.journal.close()
        self.faults = fault_text(self.controller)


def test_an_edit_moves_no_point_at_the_start(tmp_path):
    layout = Behind(*case("current-detectors"))
    layout.do("set T.lever.1 reverse", *TRAIN_AT_A, "set T.lever.A reverse").until_over("W").do("halt")
    assert Restarted(tmp_path / "same", layout, *case("current-detectors")).board.written["D3"] == 1600
    swapped = case("current-detectors", tmp_path, ("uno.D3", "uno.Dx"), ("uno.D4", "uno.D3"), ("uno.Dx", "uno.D4"))
    restarted = Restarted(tmp_path / "swapped", layout, *swapped)
    for pin in ("D3", "D4"):
        assert restarted.board.written.get(pin) not in (1400, 1600)
    assert "point 1, point 2 must move" in restarted.faults


def test_a_restart_remembers_an_overrun(tmp_path):
    layout = Behind(*case("current-detectors")).do(*TRAIN_AT_A, "slide 1", 0.1, "halt")
    restarted = Restarted(tmp_path, layout, *case("current-detectors"))
    assert "A train has passed signal A at stop." in restarted.faults
    assert restarted.controller.overruns.astray() == {"track.W"}
