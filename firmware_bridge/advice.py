"""Commands that our messages tell people to type, made to fit this machine."""

import contextlib
import shlex
import sys
from pathlib import Path

from firmware_bridge.cause import Cause

PI_PACKAGES = "sudo apt install python3-venv python3-rpi-lgpio python3-smbus2"


def join_group(device: str, usual: str) -> Cause:
    """The group of a device differs between distributions, so the device is asked."""
    group = usual
    with contextlib.suppress(OSError, KeyError, NotImplementedError):
        group = Path(device).group()
    command = f"sudo usermod -aG {usual if group == 'root' else group} $USER"
    return Cause(f"run '{command}' and restart the computer", f"geef '{command}' en herstart de computer")


def install_on_pi() -> Cause:
    """Making an environment again keeps what is in it, and lets it see the system's packages."""
    if sys.prefix == sys.base_prefix:
        return Cause(f"on a Pi, run '{PI_PACKAGES}'", f"geef op een Pi '{PI_PACKAGES}'")
    remake = f"/usr/bin/python3 -m venv --system-site-packages {_environment()}"
    return Cause(
        f"on a Pi, run '{PI_PACKAGES}' and then '{remake}'", f"geef op een Pi '{PI_PACKAGES}' en daarna '{remake}'"
    )


def remove_old_gpio() -> Cause:
    install, remove = install_on_pi(), f"{_environment()}/bin/pip uninstall RPi.GPIO"
    return Cause(
        f"{install}, and remove the old library with '{remove}'",
        f"{install.nl}, en verwijder de oude bibliotheek met '{remove}'",
    )


def _environment() -> str:
    return shlex.quote(sys.prefix)
