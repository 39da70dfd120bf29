"""Writes the firmware to a board through whichever bootloader it has, and stores its name."""

import asyncio
import os
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import TypeVar

from firmware_bridge.arduino import avrdude, ports
from firmware_bridge.arduino.errors import FlashError, LinkError, ProbedError, SilenceError
from firmware_bridge.arduino.link import Link, open_port
from firmware_bridge.arduino.models import MODELS, PROCESSORS, Model
from firmware_bridge.arduino.protocol import NAME_LENGTH, Message
from firmware_bridge.arduino.unfit import WHAT_FITS

IMAGES = Path(__file__).resolve().parents[1] / "firmware" / "images"
_BUSY_SECONDS = 20.0  # longer than ModemManager, or a seinhuis that looks for its boards, keeps a port
_TRY_EVERY = 0.25
_EEPROM_SECONDS = 0.5

Opened = TypeVar("Opened")
Tell = Callable[[str], None]


async def flash(model: Model, port: str, name: str, tell: Tell) -> None:
    """Flashes and names a board. Each step is told as it begins; one that fails raises LinkError or FlashError."""
    avrdude.program()  # raises if it is not installed
    # avrdude takes no lock. Ours keeps a running seinhuis from opening the port, and so resetting the board.
    lock = await _when_free(open_port, port, tell)
    if os.name == "nt":  # there, only one program can have a port open
        lock.close()
    try:
        await _upload(model, port, tell)
    finally:
        lock.close()
    tell("Giving the board its name.")
    try:
        await give_name(port, name, tell)
    except SilenceError:
        raise FlashError(
            f"the firmware was written, but does not answer; it needs a 16 MHz board, so {WHAT_FITS}"
        ) from None
    finally:
        ports.mark_flashed(port)


async def give_name(port: str, name: str, tell: Tell = lambda _: None) -> None:
    link = await _when_free(Link.open, port, tell)
    try:
        await link.hello()
        link.send(Message.NAME, name.encode().ljust(NAME_LENGTH, b"\0"))
        await asyncio.sleep(_EEPROM_SECONDS)
        if (await link.hello()).name != name:
            raise FlashError(f"the board on {port} did not keep its name; try again")
    finally:
        link.close()


async def _when_free(opener: Callable[[str], Awaitable[Opened]], port: str, tell: Tell) -> Opened:
    """Opens the port, and waits a while for it if another program has it."""
    loop = asyncio.get_running_loop()
    deadline = loop.time() + _BUSY_SECONDS
    told = False
    while True:
        try:
            return await opener(port)
        except LinkError as error:
            probed = isinstance(error, ProbedError)
            if not (probed or error.in_use) or loop.time() > deadline:
                raise
            if not told:
                who = "ModemManager" if probed else "another program"
                tell(f"Waiting up to {_BUSY_SECONDS:.0f} s for {who} to let go of {port}.")
                told = True
        await asyncio.sleep(_TRY_EVERY)


async def _upload(model: Model, port: str, tell: Tell) -> None:
    """Writes the image. After the model's bootloaders it calls the others, to learn what the board is, and retries."""
    known = [bootloader for each in (model, *MODELS.values()) for bootloader in each.bootloaders]
    tries = [*dict.fromkeys(known), *model.bootloaders]
    image = IMAGES / model.image
    usual = model.processors[0]
    for number, bootloader in enumerate(tries, 1):
        tell(f"Calling the bootloader on {port}, try {number} of {len(tries)}.")
        outcome = await avrdude.write(image, port, usual, bootloader, tell)
        processor = _processor_with(outcome.signature, model) if outcome.signature else usual
        if processor != usual:
            tell(f"This board has an {processor}, which the firmware fits too.")
            outcome = await avrdude.write(image, port, processor, bootloader, tell)
        if outcome.done:
            return
        if outcome.stage is None:
            raise FlashError(f"avrdude could not begin; it said: {outcome.complaint}")
        if outcome.stage != "calling":
            raise FlashError(f"writing broke off; try again, with another USB lead. avrdude said: {outcome.complaint}")
    raise FlashError(
        f"no bootloader answers on {port}. Check with 'seinhuis doctor' that this is the board's port, and take any "
        "wires off D0, D1 and RESET. If it still fails, the board has no Arduino bootloader"
    )


def _processor_with(signature: str, model: Model) -> str:
    """The processor with this signature, provided that the model's image fits it."""
    processor = PROCESSORS.get(signature)
    if processor in model.processors:
        return processor
    if kinds := [f"'seinhuis flash {kind}'" for kind, other in MODELS.items() if processor in other.processors]:
        raise FlashError(f"this board has an {processor}, so it is no {model.kind}; use {' or '.join(kinds)}")
    what = f"an {processor}" if processor else f"a processor with the signature {signature}"
    raise FlashError(f"this board has {what}, which our firmware does not fit; {WHAT_FITS}")
