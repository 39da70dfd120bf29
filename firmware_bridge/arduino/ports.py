"""What the system tells about its serial ports without opening one."""

import contextlib
import fnmatch
import glob
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path

from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from firmware_bridge.arduino import unfit
from firmware_bridge.cause import Cause


def is_pattern(port: str) -> bool:
    return any(character in port for character in "*?[")


def ports_matching(patterns: Iterable[str]) -> list[str]:
    found: list[str] = []
    for pattern in patterns:
        if not is_pattern(pattern):
            found.append(pattern)
        elif os.name == "nt":
            found += fnmatch.filter((port.device for port in list_ports.comports()), pattern)
        else:
            found += sorted(glob.glob(pattern))  # noqa: PTH207
    return list(dict.fromkeys(port if os.name == "nt" else os.path.realpath(port) for port in found))


def usb_ports() -> list[ListPortInfo]:
    try:
        return [port for port in list_ports.comports() if port.vid]
    except (OSError, TypeError, ValueError):  # pyserial trips over a device that is unplugged while it looks
        return []


def why_unfit(port: str) -> Cause | None:
    names = ports_matching([port])
    return next((unfit.by_usb_id(each.vid, each.pid) for each in usb_ports() if each.device in names), None)


def stamp(port: str) -> object:
    """A value that changes when the port is plugged in anew or is flashed, but not when it is only used."""
    plugged_in = os.name == "nt" and any(each.device == port for each in usb_ports())
    try:
        status = _marker(port).stat()
    except OSError:
        return plugged_in
    changed_at = status.st_mtime_ns if os.name == "nt" else status.st_ctime_ns
    return plugged_in, status.st_ino, changed_at


def mark_flashed(port: str) -> None:
    """Changes the port's stamp, so that a seinhuis which is running asks again who is there."""
    with contextlib.suppress(OSError):
        if os.name == "nt":
            _marker(port).touch()
        else:
            os.utime(port)


def _marker(port: str) -> Path:
    """A port on Windows is no file, so a file stands in for it."""
    return Path(tempfile.gettempdir(), f"seinhuis-{Path(port).name}") if os.name == "nt" else Path(port)
