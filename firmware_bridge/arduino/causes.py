"""Puts an error from a serial port or an I2C bus into words, going by its number and never by its language."""

import errno
import re

from firmware_bridge.advice import join_group
from firmware_bridge.arduino import rivals
from firmware_bridge.arduino.errors import LinkError, ProbedError, RefusedError
from firmware_bridge.arduino.protocol import BusFault, BusTrouble
from firmware_bridge.cause import Cause

# On Windows, pyserial keeps only the text of the error. That ends in Windows' own number.
_WINDOWS_NUMBER = re.compile(r", None, (\d+)\)$")
_FILE_NOT_FOUND, _ACCESS_DENIED = "2", "5"


def at_opening(port: str, error: Exception) -> LinkError:
    number = getattr(error, "errno", None)
    match = _WINDOWS_NUMBER.search(str(error))
    windows_number = match[1] if match else None
    if windows_number == _ACCESS_DENIED:
        why = Cause(
            f"another program, such as the Arduino IDE or seinhuis, has {port} open; close it",
            f"een ander programma, zoals de Arduino IDE of seinhuis, heeft {port} open; sluit het",
        )
        return RefusedError(why, in_use=True)
    if number == errno.EAGAIN:  # the port has the kind of lock that seinhuis takes
        return locked(port)
    if number == errno.EBUSY:  # the port has a kind of lock that seinhuis never takes
        return _held_by_another(port)
    if number == errno.EACCES:
        why = Cause(f"you may not open {port}", f"je mag {port} niet openen")
        return RefusedError(why.then(join_group(port, "dialout")))
    if number == errno.ENOENT or windows_number == _FILE_NOT_FOUND:
        why = Cause(
            f"there is no port {port}; check the USB lead, and see 'seinhuis doctor' for the ports",
            f"er is geen poort {port}; controleer de USB-kabel, en zoek de poort met 'seinhuis doctor'",
        )
        return RefusedError(why)
    why = Cause(
        f"{port} cannot be opened ({_words(error)}); check its name, or plug the board in again",
        f"{port} is niet te openen ({_words(error)}); controleer de naam, of sluit de printplaat opnieuw aan",
    )
    return LinkError(why)


def locked(port: str) -> LinkError:
    why = Cause(
        f"another program, perhaps a second seinhuis, has {port} open; stop it first",
        f"een ander programma, misschien een tweede seinhuis, heeft {port} open; stop dat eerst",
    )
    return RefusedError(why, in_use=True)


def gone(port: str, detail: str = "") -> LinkError:
    why = Cause(f"{port} has gone{detail}; check the USB lead", f"{port} is verdwenen{detail}; controleer de USB-kabel")
    return LinkError(why)


def at_transfer(port: str, error: Exception) -> LinkError:
    if isinstance(error, OSError):
        return gone(port, f" ({_words(error)})")
    why = Cause(f"the link on {port} failed ({error!r})", f"de verbinding op {port} is uitgevallen ({error!r})")
    return LinkError(why)


def on_the_bus(fault: BusFault, chip: str) -> LinkError:
    which = Cause(f"'{chip}' at I2C address {fault.address:#04x}", f"'{chip}' op I2C-adres {fault.address:#04x}")
    match fault.trouble:
        case BusTrouble.NO_ANSWER:
            why = Cause(
                f"{which} does not answer; check its wires, its power and its address",
                f"{which.nl} antwoordt niet; controleer de draden, de voeding en het adres",
            )
        case BusTrouble.STUCK:
            why = Cause(
                "its I2C bus is stuck; check SDA and SCL for a short, and that both are pulled up",
                "de I2C-bus zit vast; controleer SDA en SCL op kortsluiting, en of beide een pull-up hebben",
            )
        case BusTrouble.WAS_RESET:
            why = Cause(f"{which} was reset; check its power", f"{which.nl} is gereset; controleer de voeding")
        case _:
            why = Cause(f"{which} failed", f"{which.nl} heeft een storing")
    return LinkError(why)


def flash_command(kind: str, port: str, name: str) -> str:
    return f"seinhuis flash {kind} --port {port} --name {name}"


def _held_by_another(port: str) -> LinkError:
    holder = rivals.holder(port)
    if holder == rivals.MODEM_MANAGER:
        why = Cause(f"ModemManager seems to keep {port} open", f"ModemManager lijkt {port} open te houden")
        return ProbedError(why.then(rivals.STOP_MODEM_MANAGER))
    why = Cause(
        f"another program ({holder or 'perhaps a serial monitor'}) has {port} open; close it",
        f"een ander programma ({holder or 'misschien een seriële monitor'}) heeft {port} open; sluit het",
    )
    return RefusedError(why)


def _words(error: Exception) -> str:
    return str(error) or repr(error)
