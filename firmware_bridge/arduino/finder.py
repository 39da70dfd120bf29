"""Finds each Arduino by the name stored on it, among the ports that the wiring names and no others."""

import asyncio
import contextlib
import math
from dataclasses import dataclass
from typing import Protocol

from firmware_bridge.arduino.causes import flash_command
from firmware_bridge.arduino.errors import LinkError, ProbedError, RefusedError, SilenceError, StrangerError
from firmware_bridge.arduino.link import Link
from firmware_bridge.arduino.ports import is_pattern, ports_matching, stamp
from firmware_bridge.arduino.protocol import Identity
from firmware_bridge.cause import Cause

_LOOK_EVERY = 0.5
_PROBE_SECONDS = 20.0  # for which ModemManager is waited for, before a board counts as missing
# Opening a port resets what is on it. So these are the seconds for which a port is left alone after a failure.
_LONGEST_PAUSE = 60.0
_PAUSE_FOR_OUR_OWN = 5.0
_PAUSES_AFTER_SILENCE = (5.0, 30.0, 120.0)


class Wanted(Protocol):
    """A board of the wiring, as the finder sees it."""

    name: str
    kind: str
    ports: list[str]
    delay: str | None

    def attach(self, link: Link) -> None: ...

    def missing(self, error: LinkError) -> None: ...


@dataclass
class _Found:
    """An open port with a board that is wanted."""

    link: Link
    identity: Identity


@dataclass
class _History:
    """How a port has behaved since it was plugged in or flashed."""

    stamp: object
    was_ours: bool = False
    error: LinkError | None = None
    failures: int = 0
    due: float = -math.inf  # when the port may be opened again


class Finder:
    """Searches the serial ports for the Arduinos of a wiring. One finder serves them all, as they may share ports."""

    def __init__(self) -> None:
        self._wanted: list[Wanted] = []
        self._found: dict[str, _Found] = {}
        self._histories: dict[str, _History] = {}
        self._patience: dict[str, float] = {}  # until when a board that has had no news yet waits for ModemManager
        self._task: asyncio.Task[None] | None = None

    def want(self, board: Wanted) -> None:
        self._loop = asyncio.get_running_loop()
        self._wanted.append(board)
        self._histories.clear()
        self._patience[board.name] = self._loop.time() + _PROBE_SECONDS
        self._task = self._task or asyncio.create_task(self._search())

    def close(self) -> None:
        if self._task:
            self._task.cancel()
        while self._found:
            _, found = self._found.popitem()
            found.link.close()

    async def _search(self) -> None:
        while True:
            try:
                await self._look()
            except Exception as error:
                why = Cause(f"the search for it failed ({error!r})", f"het zoeken ernaar is mislukt ({error!r})")
                for board in self._wanted:
                    with contextlib.suppress(Exception):  # it may be the listener that fails
                        board.missing(LinkError(why))
            await asyncio.sleep(_LOOK_EVERY)

    async def _look(self) -> None:
        """Greets each port that is due, and then gives each board its link or the reason why there is none."""
        for port in [port for port, found in self._found.items() if found.link.broken]:
            self._found.pop(port).link.close()
        places = {board.name: ports_matching(board.ports) for board in self._wanted}
        present = {port for ports in places.values() for port in ports}
        self._histories = {port: self._history(port) for port in present}
        needed = {port for name, ports in places.items() if not self._ports_of(name, ports) for port in ports}
        due = [port for port in self._histories if self._is_due(port, is_needed=port in needed)]
        await asyncio.gather(*(self._greet(port, self._histories[port]) for port in due))
        for board in self._wanted:
            self._assign(board, ports_matching(board.ports))

    def _is_due(self, port: str, is_needed: bool) -> bool:
        """A port that has failed is opened again only after its pause, and only if a missing board may be on it."""
        history = self._histories[port]
        if port in self._found:
            return False
        return not history.error or (is_needed and history.due <= self._loop.time())

    def _history(self, port: str) -> _History:
        current = stamp(port)
        known = self._histories.get(port)
        return known if known and known.stamp == current else _History(current)

    def _ports_of(self, name: str, ports: list[str]) -> list[str]:
        """Those of these ports on which a board of this name has answered."""
        return [port for port in ports if port in self._found and self._found[port].identity.name == name]

    async def _greet(self, port: str, history: _History) -> None:
        link = None
        try:
            link = await Link.open(port)
            identity = await link.hello()
            if all(identity.name != board.name for board in self._wanted):  # a stranger is let go, to be flashed
                raise StrangerError(_stranger(port, identity.name))
            self._found[port] = _Found(link, identity)
            history.was_ours = True
            history.error = None
            history.failures = 0
        except Exception as error:
            if isinstance(error, LinkError):
                history.error = error
            else:
                history.error = LinkError(Cause(f"{port} failed ({error!r})", f"{port} gaf een fout ({error!r})"))
            if not isinstance(error, RefusedError):
                history.due = self._loop.time() + self._pause(port, history)
                history.failures += 1
        finally:
            if link and port not in self._found:
                link.close()

    def _pause(self, port: str, history: _History) -> float:
        """The seconds for which a port is left alone after its last error. A new stamp ends even an endless pause."""
        if not isinstance(history.error, StrangerError):
            longest = _PAUSE_FOR_OUR_OWN if history.was_ours else _LONGEST_PAUSE
            return min(_LOOK_EVERY * 2.0 ** min(history.failures, 10), longest)
        if not isinstance(history.error, SilenceError):
            return math.inf
        if history.was_ours:
            return _PAUSE_FOR_OUR_OWN
        written = [each for board in self._wanted for each in board.ports]
        named_in_full = ports_matching(each for each in written if not is_pattern(each))
        if port in named_in_full and history.failures < len(_PAUSES_AFTER_SILENCE):
            return _PAUSES_AFTER_SILENCE[history.failures]
        return math.inf

    def _assign(self, board: Wanted, ports: list[str]) -> None:
        named = self._ports_of(board.name, ports)
        histories = {port: self._histories[port] for port in ports if port in self._histories}
        errors = {port: history.error for port, history in histories.items() if history.error}
        probed = [port for port, error in errors.items() if isinstance(error, ProbedError)]
        if probed and not named and self._loop.time() < self._patience.get(board.name, -math.inf):
            board.delay = f"waiting for ModemManager to let go of {probed[0]}"
            return
        self._patience.pop(board.name, None)
        board.delay = None
        if len(named) == 1:
            board.attach(self._found[named[0]].link)
        elif named:
            board.missing(LinkError(_namesakes(named)))
        elif errors:
            why = Cause.joined(_advised(board, port, error) for port, error in errors.items())
            board.missing(LinkError(why, any(error.in_use for error in errors.values())))
        else:
            board.missing(LinkError(_absent(board.ports)))


def _stranger(port: str, name: str) -> Cause:
    if not name:
        return Cause(f"the board on {port} has no name", f"de printplaat op {port} heeft geen naam")
    return Cause(f"the board on {port} is called '{name}'", f"de printplaat op {port} heet '{name}'")


def _namesakes(ports: list[str]) -> Cause:
    return Cause(
        f"the boards on {' and '.join(ports)} both have that name; "
        "unplug one, or stop seinhuis and flash one with another --name",
        f"de printplaten op {' en '.join(ports)} hebben allebei die naam; "
        "koppel er een los, of stop seinhuis en flash er een met een andere --name",
    )


def _absent(ports: list[str]) -> Cause:
    return Cause(
        f"it is not on {' or '.join(ports)}; plug it in, or see 'seinhuis doctor' for the ports",
        f"hij zit niet op {' of '.join(ports)}; sluit hem aan, of zoek de poort met 'seinhuis doctor'",
    )


def _advised(board: Wanted, port: str, error: LinkError) -> Cause:
    if not isinstance(error, StrangerError):
        return error.why
    flash = flash_command(board.kind, port, board.name)
    advice = Cause(f"if that is the board, run '{flash}'", f"is dat de bedoelde printplaat, voer dan '{flash}' uit")
    return error.why.then(advice)
