"""Commands that our messages tell people to type, made to fit this machine."""

import contextlib
import shlex
import sys
from pathlib import Path

from firmware_bridge.cause import Cause

PI_PACKAGES = "sudo apt install python3-venv python3-rpi-lgpio python3-smbus2"


def join_group(device: str, usual: str) -> Cause:
    """Advises joining the group that may open a device. Distributions differ in this, so the device is asked."""
    group = usual
    with contextlib.suppress(OSError, KeyError, NotImplementedError):
        group = Path(device).group()
    command = f"sudo usermod -aG {usual if group == 'root' else group} $USER"
    return Cause(f"run '{command}' and restart the computer", f"voer '{command}' uit en herstart de computer")


def install_on_pi() -> Cause:
    """Advises installing the Pi's libraries. A virtual environment sees them once it is remade, and loses nothing."""
    if sys.prefix == sys.base_prefix:
        return Cause(f"on a Pi, run '{PI_PACKAGES}'", f"voer op een Pi '{PI_PACKAGES}' uit")
    remake = f"/usr/bin/python3 -m venv --system-site-packages {_environment()}"
    return Cause(
        f"on a Pi, run '{PI_PACKAGES}' and then '{remake}'", f"voer op een Pi '{PI_PACKAGES}' uit en daarna '{remake}'"
    )


def remove_old_gpio() -> Cause:
    install = install_on_pi()
    remove = f"{_environment()}/bin/pip uninstall RPi.GPIO"
    return Cause(
        f"{install}, and remove the old library with '{remove}'",
        f"{install.nl}, en verwijder de oude bibliotheek met '{remove}'",
    )


def _environment() -> str:
    return shlex.quote(sys.prefix)
