"""Writes the firmware to a board with avrdude, and stores its name."""

import asyncio
import shutil
import subprocess
from pathlib import Path

from firmware_bridge.arduino.link import Link, LinkError
from firmware_bridge.arduino.models import Model
from firmware_bridge.arduino.protocol import NAME_LENGTH, Message

IMAGES = Path(__file__).resolve().parents[1] / "firmware" / "images"
_UPLOAD_SECONDS = 120
_EEPROM_SECONDS = 0.5


async def flash(model: Model, port: str, name: str) -> None:
    avrdude = shutil.which("avrdude")
    if not avrdude:
        raise LinkError("avrdude is not installed; on Debian or a Pi: sudo apt install avrdude")
    (await Link.open(port)).close()  # refuses a port that a running controller has
    _upload(avrdude, model, port)
    await give_name(port, name)


def _upload(avrdude: str, model: Model, port: str) -> None:
    part, programmer = model.avrdude
    said = "it took too long"
    for baud in model.upload_bauds:
        command = [avrdude, "-p", part, "-c", programmer, "-P", port, "-b", str(baud), "-D"]
        try:
            done = subprocess.run(
                [*command, "-U", f"flash:w:{model.image}:i"],
                cwd=IMAGES,
                capture_output=True,
                text=True,
                errors="replace",
                timeout=_UPLOAD_SECONDS,
            )
        except subprocess.TimeoutExpired:
            continue
        if done.returncode == 0:
            return
        said = " ".join(done.stderr.strip().splitlines()[-4:])
    raise LinkError(f"avrdude could not write to {port}; check the port and the kind of board. It said: {said}")


async def give_name(port: str, name: str) -> None:
    link = await Link.open(port)
    try:
        await link.hello()
        link.send(Message.NAME, name.encode().ljust(NAME_LENGTH, b"\0"))
        await asyncio.sleep(_EEPROM_SECONDS)
        if (await link.hello()).name != name:
            raise LinkError(f"the board on {port} did not keep its name; try again")
    finally:
        link.close()
