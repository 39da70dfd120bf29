"""What we send to a Z21 and to DCC-EX, and how we read their answers, against what others wrote down or measured."""

import ast
import re

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from controller.runtime.clock import VirtualClock
from firmware_bridge.board import Input, Level
from firmware_bridge.dcc import z21_records as records
from firmware_bridge.dcc.dccex import DccEx
from firmware_bridge.dcc.dccex_replies import Replies
from firmware_bridge.dcc.links import Link
from firmware_bridge.dcc.locomotive import EMERGENCY, Locomotive, Speed
from firmware_bridge.dcc.station import Track
from firmware_bridge.dcc.z21 import Z21
from hil_tests.behind import CASES
from hil_tests.simulated.rig import Rig


def measured_replies():
    """Gives each cause in the recording of the real DCC-EX firmware, with the bytes that it then sent."""
    for line in (CASES / "dcc-ex-replies.txt").read_text().splitlines():
        cause, _, said = line.partition(" -> ")
        if said:
            yield cause, ast.literal_eval(said).encode()


MEASURED = list(measured_replies())
STREAM = b"".join(said for _, said in MEASURED)


class Recorder(Link):
    """A link with nothing at its far end. It keeps what is sent, and the test says what comes back."""

    def __init__(self):
        self.sent = []

    def send(self, data):
        self.sent.append(data)

    def close(self):
        pass

    def say(self, data):
        self._receive(data)


def opened(kind, *channels):
    link = Recorder()
    board = kind("cs", channels, link, VirtualClock())
    heard = Rig(board)
    board.open(heard)
    return board, link, heard


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (records.set_flags(0x08090103), "08 00 50 00 03 01 09 08"),
        (records.ASK_STATUS, "07 00 40 00 21 24 05"),
        (records.POWER_ON + records.POWER_OFF, "07 00 40 00 21 81 A0 07 00 40 00 21 80 A1"),
        (records.STOP_ALL, "06 00 40 00 80 80"),
        (records.switch(5, 1, True), "09 00 40 00 53 00 04 A9 FE"),
        (records.switch(5, 1, False), "09 00 40 00 53 00 04 A1 F6"),
        (records.ask_accessory(5), "08 00 40 00 43 00 04 47"),
        (records.show_aspect(1, 5), "0A 00 40 00 54 00 04 05 00 55"),
        (records.drive(3, Speed(50, True)), "0A 00 40 00 E4 13 00 03 B3 47"),
        (records.drive(1234, Speed(EMERGENCY, False)), "0A 00 40 00 E4 13 C4 D2 01 E0"),
        (records.ask_locomotive(3), "09 00 40 00 E3 F0 00 03 10"),
        (records.ask_r_bus(0), "05 00 81 00 00"),
        (records.ASK_CAN, "07 00 C4 00 00 00 D0"),
        (records.ASK_LOCONET, "07 00 A4 00 80 00 00 07 00 A4 00 81 F8 03"),
    ],
)
def test_a_z21_request_is_as_the_specification_has_it(ours, theirs):
    assert ours == bytes.fromhex(theirs)


def test_z21_reports_are_read_as_the_specification_has_them():
    board, link, heard = opened(Z21, *(Input(pin) for pin in ("R1", "R10", "L17", "C3-2")))
    link.say(bytes.fromhex("08 00 40 00 62 22 00 40"))
    for _ in range(5):  # the detectors are given that long to report
        board.beat()
    link.say(bytes.fromhex("0F 00 80 00 00 00 02 00 00 00 00 00 00 00 00  08 00 A4 00 01 10 00 01"))
    link.say(bytes.fromhex("0E 00 C4 00 01 C1 03 00 01 01 00 11 00 00  0E 00 40 00 EF 00 03 04 B3 10 00 00 00 4B"))
    assert heard.inputs == {"R1": False, "R10": True, "L17": True, "C3-2": True}
    assert board.locomotives[3].speed == Speed(50, True)
    link.say(bytes.fromhex("07 00 40 00 61 08 68"))  # its checksum is wrong
    assert board.track is Track.ON
    link.say(bytes.fromhex("07 00 40 00 61 08 69"))
    assert board.track is Track.SHORTED


@pytest.mark.parametrize(
    ("mode", "code", "step"), [(0, 15, 126), (0, 1, -1), (2, 0x10, 0), (2, 0x11, -1), (2, 0x02, 4), (2, 0x1F, 126)]
)
def test_a_handset_with_fewer_steps_is_scaled(mode, code, step):
    assert records.speed_of(mode, code) == Speed(step, False)


def test_our_own_step_is_no_handset_when_it_arrives_late():
    locomotive = Locomotive(is_ours=True)
    locomotive.told(Speed(11, True), 1.0)
    locomotive.told(Speed(10, True), 1.1)
    assert not any(locomotive.is_changed_by_another(Speed(step, True), 1.3) for step in (11, 10))
    assert locomotive.is_changed_by_another(Speed(12, True), 2.0)


def test_an_old_report_confirms_no_stop_and_an_echo_is_no_handset():
    locomotive = Locomotive(is_ours=True)
    locomotive.told(Speed(50, True), 1.0)
    locomotive.told(Speed(0, True), 1.01)
    assert not any(locomotive.is_changed_by_another(Speed(step, True), 1.03) for step in (0, 50))
    assert locomotive.repeat_at is not None
    assert not locomotive.is_changed_by_another(Speed(0, True), 1.2) and locomotive.repeat_at is None


def test_a_rounded_speed_confirms_and_a_handset_that_stops_meanwhile_wins():
    locomotive = Locomotive(is_ours=True)
    locomotive.told(Speed(40, True), 1.0)
    assert not locomotive.is_changed_by_another(Speed(42, True), 1.2) and locomotive.repeat_at is None
    locomotive.told(Speed(52, True), 2.0)
    assert locomotive.is_changed_by_another(Speed(0, True), 2.1)


def test_what_dccex_said_is_read_the_same_wherever_it_is_cut():
    whole = Replies().feed(STREAM)
    assert whole == [each[1:-1] for each in re.findall(r"(?s)<\*.*?\*>|<[^*].*?>", STREAM.decode())]
    one_by_one = Replies()
    assert [reply for byte in STREAM for reply in one_by_one.feed(bytes([byte]))] == whole
    for _, said in MEASURED:
        for cut in range(len(said)):
            reader = Replies()
            assert reader.feed(said[:cut]) + reader.feed(said[cut:]) == Replies().feed(said)


def test_our_dccex_client_follows_what_the_real_firmware_said():
    board, link, heard = opened(DccEx, Input("S1", unknown_is_active=True), Level("5", safe=None))
    track, sensor = {}, {}  # These hold what was known after each cause, the first time that it came.
    for cause, said in MEASURED:
        is_a_command = cause.startswith("'")
        receipt = b"<# 50>" if is_a_command else b""  # we ask for a receipt with each command
        for byte in receipt + said:
            link.say(bytes([byte]))
        for _ in range(5):
            board.beat()
        track.setdefault(cause, board.track)
        sensor.setdefault(cause, heard.inputs and heard.inputs["S1"])
    # What the station says while it starts does not show that it listens.
    assert (track["[wait]"], sensor["[wait]"]) == (None, None)
    assert (track["'<s>'"], sensor["'<s>'"]) == (Track.OFF, True)
    assert track["'<1>'"] is track["'<1 MAIN>'"] is Track.ON
    assert (track["'<!P>'"], track["'<!R>'"]) == (Track.STOPPED, Track.ON)
    assert [sensor[each] for each in ("'<Q>'", "[pin 22 low]", "[pin 22 high]", "'<S>'")] == [False, True, False, False]
    assert heard.losses[0] == "it has restarted" and (track["[reset]"], sensor["[reset]"]) == (None, None)
    assert track["[short on]"] is Track.SHORTED


def test_dccex_is_never_sent_more_than_its_buffer_holds_and_a_stop_goes_first():
    board, link, _ = opened(DccEx, Level("power"), *(Level(str(number)) for number in range(1, 41)))
    link.say(b"<# 50><# 50><p1 A>")
    board.beat()
    link.say(b"<# 50>" * 3)
    link.sent.clear()
    for number in range(1, 41):
        board.write(str(number), 1)
    board.write("power", 0)
    rounds = []
    while link.sent:
        rounds.append(b"".join(link.sent))
        link.sent.clear()
        link.say(b"<# 50>" * rounds[-1].count(b"<#>"))
    assert max(map(len, rounds)) < 64
    assert b"".join(rounds).count(b"<a ") == 40
    assert b"<0>" in rounds[0] + rounds[1]


@seed(1)
@settings(max_examples=150, deadline=None, database=None)
@given(st.lists(st.binary(max_size=20) | st.sampled_from([said[:60] for _, said in MEASURED]), max_size=6))
def test_noise_leaves_a_detector_occupied_or_as_it_was_reported(chunks):
    for kind, pin in ((Z21, "R1"), (DccEx, "S9")):
        board, link, heard = opened(kind, Input(pin, unknown_is_active=True))
        for chunk in chunks:
            link.say(chunk)
            link.say(records.record(records.Header.X_BUS, chunk))
            board.beat()
        assert heard.inputs in (None, {pin: True})
