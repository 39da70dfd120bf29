"""Other programs that take serial ports, as far as Linux shows them to us."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from firmware_bridge.cause import Cause

PROCESSES = Path("/proc")
USB_DEVICES = Path("/sys/bus/usb/devices")
MODEM_MANAGER = "ModemManager"
STOP_MODEM_MANAGER = Cause(
    "if you have no mobile modem, run 'sudo systemctl disable --now ModemManager'",
    "heb je geen mobiel modem, voer dan 'sudo systemctl disable --now ModemManager' uit",
)
REMOVE_BRLTTY = "if you have no braille display, run 'sudo apt remove brltty' and restart the computer"

# The USB adapters of most clones. Some braille displays have the same ones, so brltty takes them.
_ADAPTERS = {"1a86:7523": "CH340", "0403:6001": "FT232", "10c4:ea60": "CP210x"}


def is_running(program: str) -> bool:
    return any(name == program for name, _ in _programs())


def is_locked(port: str) -> bool:
    """Looks the port up in the kernel's locks, since opening it could reset a board that is being flashed."""
    with contextlib.suppress(OSError):
        locks = (PROCESSES / "locks").read_text()
        node = Path(port).stat()
        return f" {os.major(node.st_dev):02x}:{os.minor(node.st_dev):02x}:{node.st_ino} " in locks
    return False


def holder(port: str) -> str | None:
    """The name of the program that has this port open.

    Only root sees the files of another user's program, so ModemManager is taken to have what nobody else has.
    """
    device = Path(os.path.realpath(port))
    for name, folder in _programs():
        with contextlib.suppress(OSError):
            if any(each.readlink() == device for each in (folder / "fd").iterdir()):
                return name
    return MODEM_MANAGER if is_running(MODEM_MANAGER) else None


def adapters_without_port() -> list[str]:
    """USB adapters that are plugged in, but that their driver has lost or never had."""
    found = []
    for vendor in USB_DEVICES.glob("*/idVendor"):
        with contextlib.suppress(OSError):
            product = vendor.with_name("idProduct")
            adapter = _ADAPTERS.get(f"{vendor.read_text().strip()}:{product.read_text().strip()}")
            if adapter and not any(vendor.parent.glob("*:*/tty*")):
                found.append(adapter)
    return found


def _programs() -> Iterator[tuple[str, Path]]:
    """The name and the folder in /proc of each program that runs."""
    for folder in PROCESSES.glob("[0-9]*"):
        with contextlib.suppress(OSError):  # the program has just ended
            yield (folder / "comm").read_text(errors="replace").strip(), folder
