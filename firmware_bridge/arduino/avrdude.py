"""One run of avrdude. Left alone it calls a silent board for a minute, so we follow its log and stop it."""

import asyncio
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from firmware_bridge.arduino.errors import FlashError
from firmware_bridge.arduino.models import Bootloader

NOT_INSTALLED = "avrdude is not installed; on Debian or a Pi, run 'sudo apt install avrdude'"
_ANSWER_SECONDS = 4.0  # from opening the port; a bootloader has answered in less than half of this
_STAGE_SECONDS = 30.0
_LOOK_EVERY = 0.05

# These match the words of avrdude 6, 7 and 8.
_SIGNATURE = re.compile(r"device signature = (?:0x)?(1e) ?(\w\w) ?(\w\w)", re.IGNORECASE)
_STAGES = {
    "calling": re.compile(r"using port", re.IGNORECASE),
    "answered": re.compile(r"device initialized|device signature", re.IGNORECASE),
    "writing": re.compile(r"Writing \|"),
    "checking": re.compile(r"Writing \|.*Reading \|", re.DOTALL),
}
_PROGRESS = {"writing": "Writing the firmware.", "checking": "Reading it back."}
_NO_START = re.compile(r"cannot open port|can't open device|part \S+ not found", re.IGNORECASE)
_COMPLAINT = re.compile(r"error|cannot|can't|not found|mismatch|not responding|timeout|failed", re.IGNORECASE)


@dataclass(frozen=True)
class Outcome:
    """How far avrdude came."""

    done: bool
    stage: str | None  # the last that it reached, or None if it never had the port
    signature: str | None
    complaint: str


def program() -> str:
    if found := shutil.which("avrdude"):
        return found
    raise FlashError(NOT_INSTALLED)


async def write(image: Path, port: str, processor: str, bootloader: Bootloader, tell: Callable[[str], None]) -> Outcome:
    """Has avrdude write the image. Nothing is written unless the board has that processor's signature."""
    command = [program(), "-v", "-p", processor.lower(), "-c", bootloader.programmer, "-P", port]
    command += ["-b", str(bootloader.baud), "-D"]
    command += ["-U", f"flash:w:{image.name}:i"]  # the colon in a whole Windows path would confuse avrdude
    try:
        # The log is a file, because our loop cannot wait on a pipe under Windows.
        with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("wb") as sink:
            process = subprocess.Popen(command, cwd=image.parent, stdin=subprocess.DEVNULL, stdout=sink, stderr=sink)
            try:
                return await _follow(process, log, tell)
            finally:
                process.kill()
                process.wait()
    except OSError as error:
        raise FlashError(f"avrdude cannot be run ({error})") from None


async def _follow(process: subprocess.Popen[bytes], log: Path, tell: Callable[[str], None]) -> Outcome:
    """Reads the log until avrdude ends, or until one stage has taken too long."""
    loop = asyncio.get_running_loop()
    reached: list[str] = []
    deadline = loop.time() + _STAGE_SECONDS
    while True:
        status = process.poll()
        said = log.read_text(errors="replace")
        for stage, words in _STAGES.items():
            if stage not in reached and words.search(said):
                reached.append(stage)
                deadline = loop.time() + (_ANSWER_SECONDS if stage == "calling" else _STAGE_SECONDS)
                if stage in _PROGRESS:
                    tell(_PROGRESS[stage])
        if status is not None or loop.time() > deadline:
            return _outcome(status, reached, said)
        await asyncio.sleep(_LOOK_EVERY)


def _outcome(status: int | None, reached: list[str], said: str) -> Outcome:
    signature = _SIGNATURE.search(said)
    after_signature = said[signature.end() :] if signature else said
    complaints = (line.strip(" .") for line in after_signature.splitlines() if _COMPLAINT.search(line))
    return Outcome(
        done=status == 0,
        stage=reached[-1] if reached and not _NO_START.search(said) else None,
        signature="".join(signature.groups()).lower() if signature else None,
        complaint=next(complaints, "nothing more"),
    )
