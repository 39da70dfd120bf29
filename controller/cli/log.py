"""`seinhuis log`."""

import shlex
import time
from contextlib import suppress
from pathlib import Path

from controller.cli.terminal import say
from controller.files.problems import InputError, Problem
from controller.runtime.journal import MOST_LOG_LINES
from controller.runtime.journal_file import Entry, read_log, read_replays
from controller.runtime.replay import heading
from controller.station import files

_POLL_SECONDS = 0.25


def log(folder: Path, last: int, follow: bool) -> None:
    newest = _print(read_log(folder, last))
    while follow:
        time.sleep(_POLL_SECONDS)
        # The file is closed between two looks, because a station that starts needs it to itself for a moment.
        with suppress(InputError):  # a damaged journal is being replaced, so the next turn tries again
            newest = _print(read_log(folder, MOST_LOG_LINES, after=newest)) or newest


def write_scenario(folder: Path, file: Path, number: int, station: str | None) -> None:
    """Writes the minutes before a fault. The latest fault has the number 1."""
    if str(file).startswith("-"):
        raise InputError(f"--scenario needs the name of a file, and '{file}' looks like an option")
    replays = read_replays(folder)
    if not replays:
        raise InputError(Problem("holds no replay, since there has been no fault", str(folder)))
    kept = "\n".join(f"{place:>4}  {_when(each.time)}  {each.fault}" for place, each in enumerate(replays, start=1))
    if number > len(replays):
        raise InputError(f"--fault {number} is not kept. These are:\n{kept}")
    scenario = replays[number - 1].scenario
    if not scenario:
        raise InputError(f"fault {number} came before the recording had begun. Choose another with --fault:\n{kept}")
    if station and not scenario.startswith(heading(files.load(station).spec.name)):
        first_line = scenario.partition("\n")[0]
        raise InputError(f"that replay is not of '{station}'. Name its station, or none. It begins:\n{first_line}")
    try:
        with file.open("x", encoding="utf-8") as written:
            written.write(scenario)
    except FileExistsError:
        raise InputError(Problem("exists already; choose another name", str(file))) from None
    except OSError as error:
        raise InputError(Problem(f"cannot be written: {error.strerror}", str(file))) from None
    say(f"Wrote the minutes before fault {number} of these; --fault chooses another:\n{kept}")
    say(f"To replay them, give: {shlex.join(['seinhuis', 'play', station or 'STATION', str(file)])}")


def _print(entries: list[Entry]) -> Entry | None:
    """Prints the entries, and returns the last of them."""
    for entry in entries:
        print(f"{_when(entry.time)}  {entry.who:<16} {entry.what}: {entry.outcome}", flush=True)
    return entries[-1] if entries else None


def _when(moment: float) -> str:
    return time.strftime("%Y-%m-%d %H:%M:%S", time.localtime(moment))
