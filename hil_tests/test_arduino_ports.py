"""Finding, opening and flashing an Arduino, when the port, the board or another program is in the way."""

import asyncio
import contextlib
import errno
import os
import re
import shlex
import termios
import threading

import pytest
import serial

from controller.cli import doctor, safe, session
from controller.cli.flash import flash
from controller.files.problems import InputError
from controller.wiring.files import load_wiring
from firmware_bridge.arduino import avrdude, finder, link, rivals, unfit
from firmware_bridge.arduino import board as arduino_board
from firmware_bridge.arduino.flash import IMAGES
from firmware_bridge.board import OFF, Level
from hil_tests.simulated.computer import Computer
from hil_tests.simulated.rig import arduino, rig
from hil_tests.support import PATIENCE, edited, in_loop, station, until

WINDOWS_REFUSAL = "could not open port 'COM3': PermissionError(13, 'Toegang geweigerd.', None, 5)"


@pytest.fixture
def computer(monkeypatch, tmp_path):
    monkeypatch.setattr(arduino_board, "DEADLINE_SECONDS", PATIENCE)  # no test here is about the heartbeat
    monkeypatch.setattr(avrdude, "_ANSWER_SECONDS", PATIENCE)
    made = Computer(monkeypatch, tmp_path)
    yield made
    made.unplug_all()


def looking(*ports):
    """Starts a host that looks for its Uno on these ports."""
    return rig(arduino("uno", [Level("D2")], *ports), {"D2": OFF}, wait=False)


def bench(folder, port, *changes):
    """Loads the shipped bench wiring, with its board on this port."""
    return load_wiring(station("wantijbrug"), edited("wantijbrug/bench.yaml", folder, ("/dev/ttyACM*", port), *changes))


def fail(*_):
    raise RuntimeError("a slip")


@contextlib.contextmanager
def impatient(monkeypatch):
    """Makes the host give up quickly on a board that does not answer its hello."""
    with monkeypatch.context() as patch:
        patch.setattr(link, "HELLO_SECONDS", 0.05)
        patch.setattr(link, "_HELLO_EVERY", 0.05)
        yield


async def more_looks(host):
    """Waits until the host has looked for its board in vain some ten times more."""
    before = len(host.losses)
    await until(lambda: len(host.losses) > before + 10)


@pytest.mark.parametrize(
    "error", [OSError(errno.EPIPE, "Broken pipe"), termios.error(5, "Input/output error"), ValueError("odd baud rate")]
)
@in_loop
async def test_any_error_at_opening_is_shown_and_retried(error, computer):
    board = computer.plug_in("board")
    computer.refuse(error)
    async with looking(board.port) as host:
        await host.loss(error.args[-1])
        computer.refuse(None)
        await host.connection()
        assert host.inputs == {}


@pytest.mark.parametrize("step", ["read", "write"])
@in_loop
async def test_any_error_on_an_open_port_is_shown_and_the_board_comes_back(step, computer):
    async with looking(computer.plug_in("board").port) as host:
        await host.connection()
        setattr(computer.serials[0], step, fail)
        computer.serials[0].cancel_read = fail
        await host.loss("a slip")
        await host.connection()
        assert len(computer.opened) == 2


@pytest.mark.parametrize(
    "place", [(finder, "ports_matching"), (arduino_board, "configuration")], ids=lambda place: place[1]
)
@in_loop
async def test_a_task_that_dies_is_a_fault_and_starts_again(place, computer, monkeypatch):
    async with looking(computer.plug_in("board").port) as host:
        with monkeypatch.context() as patch:
            patch.setattr(*place, fail)
            await host.loss("a slip")
        await host.connection()
        assert host.inputs == {}


@pytest.mark.parametrize("command", [doctor.doctor, safe.safe])
@pytest.mark.parametrize("mishap", ["Broken pipe", "hangs when it is opened", "takes no messages"])
def test_doctor_and_safe_end_and_say_why(command, mishap, computer, tmp_path, monkeypatch, capsys):
    board = computer.plug_in("uno")
    test_is_over = threading.Event()

    def hang():
        test_is_over.wait()
        fail()

    if mishap == "Broken pipe":
        computer.refuse(OSError(errno.EPIPE, mishap))
    elif mishap == "takes no messages":
        board.takes_messages = False
        monkeypatch.setattr(link, "_MOST_RESENDS", 3)
    else:
        computer.before_opening = hang
        monkeypatch.setattr(link, "_OPEN_SECONDS", 0.05)
    try:
        assert asyncio.run(asyncio.wait_for(command(*bench(tmp_path, board.port), tmp_path), PATIENCE)) is False
    finally:
        test_is_over.set()
        for thread in threading.enumerate():
            if thread.name == f"open {board.port}":
                thread.join()
    assert mishap in capsys.readouterr().out


@pytest.mark.parametrize(("signature", "calls"), [("1e950f", 0), ("1e9516", 1)], ids=["328P", "328PB"])
@in_loop
async def test_a_nano_is_flashed_with_progress(signature, calls, computer, capsys):
    board = computer.plug_in(signature=signature)
    assert await flash("nano", board.port, "west")
    said = capsys.readouterr().out
    assert re.search(r"(?s)Calling the bootloader.*Writing.*Reading it back.*its name.*is called 'west'", said)
    assert said.count("ATmega328PB") == calls
    records = (bytes.fromhex(line[1:]) for line in (IMAGES / "uno.hex").read_text().split())
    # A record of Intel HEX has four bytes of header, whose last is 0 for data, and ends with a checksum.
    image = b"".join(record[4:-1] for record in records if record[3] == 0)
    assert board.memory.startswith(image)
    assert board.name == "west"


@pytest.mark.parametrize(
    ("signature", "cause"),
    [
        ("1e9406", "an ATmega168, which our firmware does not fit"),
        ("1e9587", "the signature 1e9587"),
        ("1e9801", "so it is no nano; use 'seinhuis flash mega'"),
    ],
)
@in_loop
async def test_a_wrong_processor_is_named_at_the_first_try(signature, cause, computer, capsys):
    board = computer.plug_in(signature=signature)
    assert not await flash("nano", board.port, "west")
    said = capsys.readouterr().out
    assert cause in said
    assert (said.count("Calling"), board.memory) == (1, b"")


@in_loop
async def test_without_a_bootloader_avrdude_is_not_waited_for(computer, monkeypatch, capsys):
    monkeypatch.setattr(avrdude, "_ANSWER_SECONDS", 0.1)
    assert not await asyncio.wait_for(flash("uno", computer.plug_in().port, "west"), 2 * PATIENCE)
    assert "no bootloader answers" in capsys.readouterr().out


@pytest.mark.parametrize(("flaw", "cause"), [("keeps_writes", "mismatch"), ("boots", "written, but does not answer")])
@in_loop
async def test_a_write_that_does_not_take_is_told_as_such(flaw, cause, computer, monkeypatch, capsys):
    board = computer.plug_in(signature="1e950f")
    setattr(board, flaw, False)
    with impatient(monkeypatch):
        assert not await flash("uno", board.port, "west")
    assert cause in capsys.readouterr().out


@pytest.mark.parametrize(("usb", "name"), [((0x2341, 0x1002), "Uno R4"), ((0x2341, 0x0058), "Nano Every")])
@in_loop
async def test_an_unfit_board_is_known_by_its_usb_id_and_never_opened(usb, name, computer, capsys):
    board = computer.plug_in(usb=usb)
    words = f"does not fit an Arduino {name}"
    doctor.survey()
    assert not await flash("uno", board.port, "west")
    assert capsys.readouterr().out.count(words) == 2
    async with looking(computer.pattern) as host:
        await host.loss(words)
    assert computer.opened == []


@pytest.mark.parametrize("kind", ["uno-r4", "Uno R4 WiFi", "nano_every", "Arduino Leonardo", "esp32"])
def test_an_unfit_board_is_known_by_its_kind(kind, tmp_path):
    with pytest.raises(InputError, match="does not fit"):
        asyncio.run(flash(kind.lower(), "none", "west"))
    with pytest.raises(InputError, match="does not fit"):
        bench(tmp_path, "none", ("kind: uno", f"kind: {kind}"))


def test_boards_that_fit_are_not_taken_for_others():
    kinds = ["uno", "uno-r3", "nano", "mega2560", "duemilanove", "gpio", "pca9685", "mcp23017"]
    assert [kind for kind in kinds if unfit.by_kind(kind)] == []
    assert [unfit.by_usb_id(*ids) for ids in ((0x2341, 0x43), (0x2341, 0x42), (0x1A86, 0x7523))] == [None] * 3


@pytest.mark.parametrize("name", [None, "other"], ids=["blank", "misnamed"])
@in_loop
async def test_the_flash_command_that_we_print_works_while_we_run(name, computer, monkeypatch):
    computer.plug_in(name, "1e950f")
    async with looking(computer.pattern) as host:
        with contextlib.nullcontext() if name else impatient(monkeypatch):
            await host.loss("seinhuis flash")
        await more_looks(host)
        assert len(computer.opened) == 1
        kind, _, port, _, wanted = shlex.split(re.search(r"'seinhuis flash (.*)'", host.losses[-1])[1])
        assert await flash(kind, port, wanted)
        await host.connection()


@in_loop
async def test_a_silent_port_that_is_named_in_full_is_asked_a_few_times(computer, monkeypatch):
    monkeypatch.setattr(finder, "_PAUSES_AFTER_SILENCE", (0, 0))
    with impatient(monkeypatch):
        async with looking(computer.plug_in().port) as host:
            await more_looks(host)
    assert len(computer.opened) == 3


@in_loop
async def test_our_own_board_is_asked_until_it_answers_again(computer, monkeypatch):
    monkeypatch.setattr(finder, "_PAUSE_FOR_OUR_OWN", 0)
    board = computer.plug_in("board")
    async with looking(computer.pattern) as host:
        await host.connection()
        with impatient(monkeypatch):
            board.name = None
            computer.serials[0].write = fail
            await until(lambda: len(computer.opened) > 6)
        board.name = "board"
        await host.connection()
        assert any("nothing answers" in why for why in host.losses)


@in_loop
async def test_a_port_that_failed_is_left_alone_while_every_board_is_there(computer):
    computer.plug_in("board")
    station_port = computer.plug_in().port
    with serial.Serial(station_port, exclusive=True):
        async with looking(computer.pattern) as host:
            await host.connection()
            await asyncio.sleep(0.3)
    assert computer.opened.count(station_port) == 2  # by its owner, and once by us


@in_loop
async def test_a_port_that_is_known_to_be_locked_is_not_opened(computer):
    port = computer.plug_in("board").port
    node = os.stat(port)  # noqa: PTH116
    rivals.PROCESSES.mkdir()
    place = f"{os.major(node.st_dev):02x}:{os.minor(node.st_dev):02x}:{node.st_ino}"
    (rivals.PROCESSES / "locks").write_text(f"1: FLOCK  ADVISORY  WRITE 77 {place} 0 EOF\n")
    async with looking(port) as host:
        await host.loss("a second seinhuis")
    assert computer.opened == []


@in_loop
async def test_modem_manager_is_named_and_waited_for(computer, tmp_path, capsys):
    computer.start("ModemManager")
    computer.refuse(errno.EBUSY)
    async with session.running(*bench(tmp_path, computer.plug_in("uno").port)) as controller:
        answers = asyncio.create_task(session.first_answers(controller))
        await until(lambda: "waiting for ModemManager" in capsys.readouterr().out)
        assert not answers.done()
        computer.refuse(None)
        await answers
        assert controller.silent == {}


@in_loop
async def test_flash_waits_for_modem_manager(computer, capsys):
    computer.start("ModemManager")
    computer.refuse(errno.EBUSY)
    flashing = asyncio.create_task(flash("uno", computer.plug_in(signature="1e950f").port, "west"))
    await until(lambda: "for ModemManager to let go" in capsys.readouterr().out)
    computer.refuse(None)
    assert await flashing


@pytest.mark.parametrize(
    ("error", "program", "said", "ends_run"),
    [
        (errno.EBUSY, "ModemManager", "systemctl disable --now ModemManager", False),
        (errno.EBUSY, "screen", "another program (screen)", False),
        (errno.EAGAIN, "ModemManager", "a second seinhuis", True),
        (errno.EACCES, "bash", "sudo usermod -aG ", False),
        (serial.SerialException(WINDOWS_REFUSAL), "bash", "such as the Arduino IDE", True),
    ],
)
@in_loop
async def test_a_refusal_is_told_by_its_number(error, program, said, ends_run, computer, monkeypatch):
    monkeypatch.setattr(finder, "_PROBE_SECONDS", 0)
    port = computer.plug_in("board").port
    computer.start(program, port if program == "screen" else None)
    computer.refuse(error)
    async with looking(port) as host:
        await host.loss(said)
        assert host.board.in_use == ends_run == ("seinhuis" in host.losses[-1])


def test_doctor_knows_modem_manager_and_brltty(computer, capsys):
    clone = rivals.USB_DEVICES / "1-2"
    (clone / "1-2:1.0").mkdir(parents=True)
    (clone / "idVendor").write_text("1a86\n")
    (clone / "idProduct").write_text("7523\n")
    computer.start("brltty")
    computer.start("ModemManager")
    doctor.survey()
    said = capsys.readouterr().out
    assert "CH340" in said and "sudo apt remove brltty" in said and "another lead" not in said
    (clone / "1-2:1.0" / "ttyUSB0").mkdir()
    computer.plug_in(usb=(0x1A86, 0x7523))
    doctor.survey()
    said = capsys.readouterr().out
    assert "ModemManager" in said and "brltty" not in said
