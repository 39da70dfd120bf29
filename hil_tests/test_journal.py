"""The journal: the state and the log outlive a kill, a damaged file and a full disk, and outputs wait for it."""

import contextlib
import random
import sqlite3
import subprocess
import threading
import time

import pytest

from controller.cli import session
from controller.runtime import journal
from controller.runtime.journal import Journal
from controller.runtime.journal_file import read_log
from controller.wiring.emulated import all_emulated
from hil_tests.dumps import every_dump, restore, station_of
from hil_tests.support import CLEAR_A, OPEN_BRIDGE, SEINHUIS, Running, in_loop, seinhuis, station, until, wait_until


def running(folder):
    return session.running(station("wantijbrug"), all_emulated(station("wantijbrug")), folder)


def test_after_a_kill_the_locks_return_with_everything_at_stop(tmp_path):
    with Running("wantijbrug", "--manual", "--state", tmp_path) as first:
        first.do("unseal Wijb.button.release-B", *CLEAR_A)
        first.command("set key.Br hand")
        time.sleep(0.5)
        first.process.kill()
    with Running("wantijbrug", "--manual", "--state", tmp_path) as second:
        expected = {"key.A": "frame", "Wijb.lever.A": "reverse", "Wijb.button.release-B": "unsealed"}
        expected |= {"signal.A": "stop", "feed.main": "off", "halt": "on"}
        assert expected.items() <= second.state()["elements"].items()
        second.do("resume", "set Wijb.lever.A normal", "set Wijb.lever.A reverse")
        said = seinhuis("log", "--state", tmp_path)[1]
    assert "panel 127.0.0.1  set key.A frame: done" in said
    assert "set key.Br hand: refused: Key A/Av is in the frame" in said


def test_the_log_is_followed_across_a_restart(tmp_path):
    shown = tmp_path / "shown.txt"
    with contextlib.ExitStack() as stack:
        with Running("wantijbrug", "--manual", "--state", tmp_path) as first:
            first.do("set key.A hand")
            command = [SEINHUIS, "log", "--state", tmp_path, "--follow"]
            output = stack.enter_context(shown.open("w"))
            follower = stack.enter_context(subprocess.Popen(command, stdout=output))
            stack.callback(follower.kill)
            wait_until(lambda: "set key.A hand" in shown.read_text())
        with Running("wantijbrug", "--manual", "--state", tmp_path) as second:
            second.do("resume", "set key.A box")
            wait_until(lambda: "set key.A box" in shown.read_text())
            assert shown.read_text() == seinhuis("log", "--state", tmp_path)[1]


def test_killed_while_saving_it_starts_safe_with_its_locks_intact(tmp_path):
    rng = random.Random(16)
    undo = ["set Wijb.bolt normal", "set key.Br hand", "set key.Br box", "set key.lantern hand"]
    cycle = [*OPEN_BRIDGE[:-1], *undo, "set key.lantern frame", "set Wijb.lever.lantern normal"]
    for turn in range(5):
        with Running("wantijbrug", "--manual", "--state", tmp_path) as run:
            state = run.state()
            values = state["elements"]
            assert (state["faults"], values["halt"]) == ([], "on" if turn else "off")
            assert values["key.Br"] == "box" or values["key.lantern"] == "box"
            assert values["Wijb.bolt"] == "normal" or values["key.Br"] == "lock"
            threading.Timer(rng.uniform(0.1, 0.3), run.process.kill).start()
            with contextlib.suppress(Exception):
                while run.process.poll() is None:
                    for command in cycle:
                        run.command(command)


@pytest.mark.parametrize("harm", ["garbage", "cut", "emptied", "altered"])
def test_an_unusable_journal_is_kept_and_the_start_is_safe(harm, tmp_path):
    state = tmp_path / "state"
    with Running("wantijbrug", "--manual", "--state", state) as first:
        first.do("set key.A hand")
    file = state / "journal.sqlite"
    data = file.read_bytes()
    altered = data.replace(b'"key.A": "hand"', b'"key.A": "box" ')
    data = {"garbage": b"x" * 5000, "cut": data[:5000], "emptied": b"", "altered": altered}[harm]
    file.write_bytes(data)
    with Running("wantijbrug", "--manual", "--state", state) as second:
        [fault] = second.state()["faults"]
        assert "is damaged" in fault
        assert (second.value("halt"), second.value("key.A")) == ("on", "box")
    [kept] = state.glob("journal-*.sqlite")
    assert kept.read_bytes() == data
    assert str(kept) in fault


@in_loop
async def test_a_permissive_output_waits_for_the_disk_and_a_restrictive_one_does_not(tmp_path, monkeypatch):
    disk = threading.Event()
    commit = Journal._commit

    def commit_when_the_disk_is_ready(*arguments):
        return disk.wait(20) and commit(*arguments)

    monkeypatch.setattr(Journal, "_commit", commit_when_the_disk_is_ready)
    async with running(tmp_path) as controller:
        pins = controller.boards["emulator"].written
        for command in CLEAR_A:
            controller.command(command, "test")
        assert (controller.values["signal.A"], pins["signal.A=proceed"]) == ("proceed", 0)
        disk.set()
        await until(lambda: pins["signal.A=proceed"])
        disk.clear()
        controller.command("set Wijb.lever.A normal", "test")
        assert not pins["signal.A=proceed"]
        disk.set()


@in_loop
async def test_a_full_disk_is_an_alarm_and_clears_nothing(tmp_path):
    async with running(tmp_path) as controller:
        pins = controller.boards["emulator"].written
        db = controller._journal._db
        await until(lambda: pins["feed.main=on"])
        db.execute("PRAGMA max_page_count = 1")
        db.execute(
            "CREATE TEMP TRIGGER hog AFTER INSERT ON state BEGIN INSERT INTO log (who) VALUES (zeroblob(99999)); END"
        )
        for command in CLEAR_A:
            controller.command(command, "test")
        await until(controller.faults)
        assert "disk is full" in controller.faults()[0].en
        assert not pins["signal.A=proceed"] and not pins["feed.main=on"]
        last_error = []  # an error that is still on its way would halt the station again
        controller._journal.outdate()
        controller._journal.save(controller.values, (), controller.inputs.known, last_error.append)
        await until(lambda: last_error)
        db.execute("PRAGMA max_page_count = 1000")
        controller.command("resume", "test")
        await until(lambda: pins["feed.main=on"])


@in_loop
async def test_the_log_is_bounded(tmp_path, monkeypatch):
    monkeypatch.setattr(journal, "MOST_LOG_LINES", 50)

    async def is_written(text):
        await until(lambda: [entry.what for entry in read_log(tmp_path, 1)] == [text])

    async with running(tmp_path) as controller:
        for number in range(200):
            controller.note("test", str(number), "")
            if number % 20 == 0:
                await is_written(str(number))
    assert len(read_log(tmp_path, 1000)) == 50


def test_nothing_is_written_when_idle(tmp_path):
    def written():
        return {path: path.stat().st_mtime_ns for path in tmp_path.iterdir()}

    with Running("wantijbrug", "--manual", "--state", tmp_path) as run:
        time.sleep(1)
        before = written()
        time.sleep(1.5)
        run.state()
        assert written() == before


def test_a_journal_from_a_newer_seinhuis_is_left_alone(tmp_path):
    with contextlib.closing(sqlite3.connect(tmp_path / "journal.sqlite")) as db:
        db.execute("PRAGMA user_version = 2")
    status, said = seinhuis("run", "wantijbrug", "--state", tmp_path, "--port", 0)
    assert status == 2
    assert "was saved by a newer seinhuis" in said


@every_dump
def test_a_state_that_a_release_saved_opens_whole(dump, tmp_path):
    """If this fails, write a migration, and keep the dump as it is."""
    saved = restore(dump, tmp_path)
    with contextlib.closing(Journal(tmp_path, station(station_of(dump)), print)) as opened:
        assert (opened.warning, opened.stored) == (None, saved)
    assert [entry[1:] for entry in read_log(tmp_path, 9)] == [("terminal", "halt", "done")]
