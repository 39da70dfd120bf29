"""`seinhuis doctor`."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from controller.cli.terminal import say
from controller.cli.visit import Visit
from controller.station.station import Station
from controller.wiring.wiring import Feedback, Power, Wiring
from firmware_bridge.arduino import rivals, unfit
from firmware_bridge.arduino.avrdude import NOT_INSTALLED
from firmware_bridge.arduino.ports import usb_ports
from firmware_bridge.board import NoSuchHardwareError


def survey() -> None:
    """Lists the USB serial ports, and what may be in their way. None is opened, since that resets an Arduino."""
    ports, adapters = usb_ports(), rivals.adapters_without_port()
    for port in ports:
        why = unfit.by_usb_id(port.vid, port.pid)
        say(f"USB serial port {port.device}: {port.description}" + (f"; {why}." if why else ""))
    for adapter in adapters:
        if rivals.is_running("brltty") or shutil.which("brltty"):
            say(f"A {adapter} adapter has no port, probably because brltty took it; {rivals.REMOVE_BRLTTY}.")
        else:
            say(f"A {adapter} adapter is plugged in, but has no port. Restart the computer, so that its driver loads.")
    if not ports and not adapters:
        say("No USB serial port was found. If an Arduino is plugged in, try another lead: some only carry power.")
    if ports and rivals.is_running(rivals.MODEM_MANAGER):
        say(f"ModemManager may hold a new port for a while, and is then waited for; {rivals.STOP_MODEM_MANAGER}.")
    if not shutil.which("avrdude"):
        say(f"For 'seinhuis flash': {NOT_INSTALLED}.")


async def doctor(station: Station, wiring: Wiring, state: Path) -> bool:
    visit = Visit()
    try:
        await visit.make(station, wiring, state)
    except NoSuchHardwareError as error:
        say(f"WRONG  {error}.")
        return False
    _report_boards(visit)
    _report_inputs(visit, wiring)
    wrong = [f"Board '{name}': {why}." for name, why in visit.verdicts.items() if why]
    wrong += _wrong_contacts(visit, wiring)
    for line in wrong:
        say(f"WRONG  {line}")
    return not wrong


def _report_boards(visit: Visit) -> None:
    answering = [name for name, why in visit.verdicts.items() if not why]
    for name in answering:
        board = visit.boards[name]
        say(f"ok     Board '{name}' answers" + (f", but {board.notice}." if board.notice else "."))
        if board.lacks:
            say(f"note   Board '{name}' has older firmware, which works as before. {board.lacks}.")


def _report_inputs(visit: Visit, wiring: Wiring) -> None:
    uses = wiring.input_uses()
    if active := [f"{uses[pin]} ({pin})" for pin, level in visit.levels.items() if level]:
        say(f"note   Active now: {', '.join(active)}. If that is not so, check the wire and its 'active' level.")
    if any(isinstance(sense, Power) and visit.levels.get(sense.pin) is False for sense in wiring.senses):
        say("note   The track power reads off. If the booster is on, check the sensor and its 'active' level.")


def _wrong_contacts(visit: Visit, wiring: Wiring) -> Iterator[str]:
    """Names each mechanism that does not make exactly one of its contacts."""
    for sense in wiring.senses:
        if isinstance(sense, Feedback) and all(pin in visit.levels for pin in sense.contacts.values()):
            made = sum(visit.levels[pin] for pin in sense.contacts.values())
            if made != 1 and not sense.unseen:
                pins = " and ".join(map(str, sense.contacts.values()))
                yield f"{sense.element} makes {made} of its contacts, not one; check {pins}."
