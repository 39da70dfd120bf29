"""`seinhuis flash`."""

import re

from controller.cli.terminal import say
from controller.files.problems import InputError, unknown
from firmware_bridge.arduino import flash as upload
from firmware_bridge.arduino import unfit
from firmware_bridge.arduino.errors import FlashError, LinkError
from firmware_bridge.arduino.models import MODELS
from firmware_bridge.arduino.protocol import NAME_LENGTH


async def flash(kind: str, port: str, name: str) -> bool:
    if kind not in MODELS:
        raise InputError(unfit.by_kind(kind) or unknown("kind of Arduino", kind, MODELS))
    if not re.fullmatch(r"\w[\w-]*", name) or len(name.encode()) > NAME_LENGTH:
        raise InputError(f"a board's name is at most {NAME_LENGTH} letters and digits")
    try:
        await upload.flash(MODELS[kind], port, name, say)
    except (FlashError, LinkError) as error:
        say(f"Not flashed: {error}.")
        return False
    say(f"The {kind} on {port} has the firmware, and is called '{name}'.")
    return True
