"""`seinhuis doctor`, `safe` and `flash`."""

import asyncio
import re
import shutil
from collections.abc import Mapping

from serial.tools import list_ports

from controller.cli.terminal import say
from controller.files.problems import InputError, unknown
from controller.station.station import Station
from controller.wiring.boards import make_boards
from controller.wiring.wiring import Feedback, Pin, Wiring
from firmware_bridge.arduino import flash as upload
from firmware_bridge.arduino.link import LinkError
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.arduino.protocol import NAME_LENGTH
from firmware_bridge.board import BEAT_SECONDS, Board, Channel, Input, NoSuchHardwareError, Pulse, Servo


class _Visit:
    """Opens the boards with every output safe. Points and bridges are not touched."""

    def __init__(self) -> None:
        self.verdicts: dict[str, str | None] = {}
        self.levels: dict[Pin, bool] = {}
        self.boards: dict[str, Board] = {}

    def connected(self, board: str, inputs: Mapping[str, bool]) -> None:
        self.verdicts[board] = None
        self.levels |= {Pin(board, pin): active for pin, active in inputs.items()}

    def lost(self, board: str, why: str) -> None:
        self.verdicts[board] = why

    def changed(self, board: str, pin: str, active: bool) -> None:
        self.levels[Pin(board, pin)] = active

    async def make(self, station: Station, wiring: Wiring) -> None:
        def has_safe_value(channel: Channel) -> bool:
            return isinstance(channel, Input | Pulse) or channel.safe is not None

        made = make_boards(station.plan, wiring, asyncio.get_running_loop(), has_safe_value)
        self.boards = {name: made[name] for name in wiring.boards}
        seconds = 0.5
        try:
            for board in self.boards.values():
                for pin, channel in board.channels.items():
                    if not isinstance(channel, Input | Pulse):
                        board.write(pin, channel.safe or 0)
                    if isinstance(channel, Servo):
                        seconds = max(seconds, channel.milliseconds / 1000)
                board.open(self)
            while seconds > 0:  # for the arms to fall, once every board has been heard or missed
                for board in self.boards.values():
                    board.beat()
                await asyncio.sleep(BEAT_SECONDS)
                seconds -= BEAT_SECONDS * (len(self.verdicts) == len(self.boards))
        finally:
            for board in self.boards.values():
                board.close()


async def safe(station: Station, wiring: Wiring) -> bool:
    visit = _Visit()
    await visit.make(station, wiring)
    for name, why in visit.verdicts.items():
        say(f"Board '{name}' could not be reached: {why}." if why else f"Board '{name}': every output is safe.")
    return not any(visit.verdicts.values())


def survey() -> None:
    """Opens nothing, because opening a port resets the Arduino on it."""
    ports = [port for port in list_ports.comports() if port.vid]
    for port in ports:
        say(f"USB serial port {port.device}: {port.description}")
    if not ports:
        say("No USB serial port was found. If an Arduino is plugged in, try another lead: some only carry power.")
    if not shutil.which("avrdude"):
        say("avrdude is not installed, and 'seinhuis flash' needs it. On Debian or a Pi: sudo apt install avrdude")


async def doctor(station: Station, wiring: Wiring) -> bool:
    visit = _Visit()
    try:
        await visit.make(station, wiring)
    except NoSuchHardwareError as error:
        say(f"WRONG  {error}.")
        return False
    wrong = [f"Board '{name}': {why}." for name, why in visit.verdicts.items() if why]
    for name in (name for name, why in visit.verdicts.items() if not why):
        notice = visit.boards[name].notice
        say(f"ok     Board '{name}' answers" + (f", but {notice}." if notice else "."))
    uses = wiring.input_uses()
    if active := [f"{uses[pin]} ({pin})" for pin, level in visit.levels.items() if level]:
        say(f"note   Active now: {', '.join(active)}. If that is not so, check the wire and its 'active' level.")
    for sense in wiring.senses:
        if isinstance(sense, Feedback) and all(pin in visit.levels for pin in sense.contacts.values()):
            made = sum(visit.levels[pin] for pin in sense.contacts.values())
            if made != 1:
                pins = " and ".join(map(str, sense.contacts.values()))
                wrong.append(f"{sense.element} makes {made} of its contacts, not one; check {pins}.")
    for line in wrong:
        say(f"WRONG  {line}")
    return not wrong


async def flash(kind: str, port: str, name: str) -> bool:
    if kind not in MODELS:
        raise InputError(unknown("kind of Arduino", kind, MODELS))
    if not re.fullmatch(r"\w[\w-]*", name) or len(name.encode()) > NAME_LENGTH:
        raise InputError(f"a board's name is at most {NAME_LENGTH} letters and digits")
    try:
        await upload.flash(MODELS[kind], port, name)
    except LinkError as error:
        say(f"Not flashed: {error}")
        return False
    say(f"The {kind} on {port} has the firmware, and is called '{name}'.")
    return True
