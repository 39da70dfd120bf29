"""Shunt routes, flank protection and overlaps. The club's scenarios show calling-on."""

import pytest

from controller.signalling import protection, signal_rules
from hil_tests.plans import PLANS, changed, flaw_of
from hil_tests.support import played, station

SIDING = """
track: {2: {line: [[46, 9], [50, 9], [74, 9]]}}
derailers: {St: {at: [50, 9]}}
signals: {C2: removed}
flank_protection: true
"""
INTO_TRACK_1 = "train 1 from West\n set T.lever.A reverse\n expect signal.A proceed"


def test_a_shunt_signal_locks_its_points_until_its_train_is_through():
    played(
        station(str(PLANS["terminus"])),
        "train 1 on track.spur toward west\n refuse set T.lever.L reverse because point.1",
        "set T.lever.1 reverse\n set T.lever.L reverse\n refuse set T.lever.1 normal because T.lever.L",
        "drive 1 to track.tN\n set T.lever.L normal\n refuse set T.lever.1 normal because track.tN",
        "drive 1\n expect train.1 track.P1\n set T.lever.1 normal",
    )


def test_a_file_that_does_not_ask_has_no_flank_protection_and_no_overlaps(tmp_path):
    loaded = changed(tmp_path, "loop", SIDING.replace("flank_protection: true", ""))
    played(loaded, INTO_TRACK_1, "set T.lever.2 reverse\n set T.lever.St reverse\n expect signal.A proceed")


def test_a_flank_is_locked_from_the_signal_until_the_train_has_passed(tmp_path):
    loaded = changed(tmp_path, "loop", SIDING)
    played(
        loaded,
        "set T.lever.St reverse\n refuse set T.lever.A reverse because derailer.St\n set T.lever.St normal",
        INTO_TRACK_1,
        "refuse set T.lever.St reverse\n drive 1 to track.W\n set T.lever.A normal\n refuse set T.lever.St reverse",
        "drive 1\n set T.lever.St reverse",
    )
    assert flaw_of(loaded) is None


def test_no_order_starts_in_an_overlap(tmp_path):
    loaded = changed(tmp_path, "loop", "overlaps: true")
    played(loaded, "order track.E to track.east\n set order none", INTO_TRACK_1, "refuse order track.E to track.east")


def test_an_overlap_is_clear_and_locked_until_the_train_has_had_time_to_stop(tmp_path):
    loaded = changed(tmp_path, "loop", "overlaps: true\noverlap_time: 30 s")
    played(
        loaded,
        "occupy track.E\n refuse set T.lever.A reverse because track.E\n clear track.E",
        INTO_TRACK_1,
        "refuse set T.lever.2 reverse\n drive 1\n set T.lever.A normal",
        "wait 25s\n refuse set T.lever.2 reverse\n wait 6s\n set T.lever.2 reverse",
    )
    played(loaded, INTO_TRACK_1, "set T.lever.B1 reverse\n drive 1\n expect train.1 East")
    assert flaw_of(loaded) is None


@pytest.mark.parametrize(
    ("text", "owner", "lock", "words"),
    [
        (SIDING, protection.Protection, "_lock_flanks", "St is not locked"),
        ("overlaps: true", signal_rules.SignalRules, "_guard_overlap", "can be allowed while"),
        ("overlaps: true", protection.Protection, "_need_not_kept", "is not locked"),
    ],
    ids=["flank", "overlap clear", "overlap locked"],
)
def test_the_proof_notices_a_flank_or_overlap_lock_that_is_taken_out(text, owner, lock, words, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(owner, lock, lambda *_: protection.Need(~protection.NEVER))
        loaded = changed(tmp_path, "loop", text)
    assert words in flaw_of(loaded)


def test_the_driver_of_a_train_that_was_joined_stops_short_whatever_its_signal_shows():
    played(
        "club",
        "train 1 on track.1 toward east\n train 2 on track.in toward west\n set T.lever.A.call reverse\n drive 2",
        "set T.lever.A.call normal\n set T.lever.4 reverse\n set T.lever.B1 reverse\n drive 1\n expect train.1 track.1",
    )
