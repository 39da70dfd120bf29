"""Finds each Arduino by the name stored on it, among the ports that the wiring names and no others."""

import asyncio
import fnmatch
import glob
import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from serial.tools import list_ports

from firmware_bridge.arduino.link import Link, LinkError, SilenceError
from firmware_bridge.arduino.protocol import Identity

_LOOK_EVERY = 0.5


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


class Wanted(Protocol):
    name: str
    ports: list[str]

    def attach(self, link: Link) -> None: ...

    def missing(self, error: LinkError) -> None: ...


@dataclass
class _Found:
    link: Link
    identity: Identity


class Finder:
    """One serves all the Arduinos of a wiring, since they may share a pattern."""

    def __init__(self) -> None:
        self._wanted: list[Wanted] = []
        self._found: dict[str, _Found] = {}
        self._errors: dict[str, LinkError] = {}
        self._strangers: set[str] = set()  # opening a port resets what is on it, so these are left alone
        self._task: asyncio.Task[None] | None = None

    def want(self, board: Wanted) -> None:
        self._wanted.append(board)
        self._task = self._task or asyncio.create_task(self._search())

    def close(self) -> None:
        if self._task:
            self._task.cancel()
        while self._found:
            self._found.popitem()[1].link.close()

    async def _search(self) -> None:
        while True:
            patterns = [port for board in self._wanted for port in board.ports]
            present = ports_matching(patterns)
            for port in [port for port, found in self._found.items() if found.link.broken]:
                self._found.pop(port).link.close()
            self._strangers &= set(present) - set(ports_matching(p for p in patterns if not is_pattern(p)))
            await asyncio.gather(*map(self._greet, set(present) - self._found.keys() - self._strangers))
            for board in self._wanted:
                self._assign(board)
            await asyncio.sleep(_LOOK_EVERY)

    async def _greet(self, port: str) -> None:
        link = None
        try:
            link = await Link.open(port)
            self._found[port] = _Found(link, await link.hello())
        except LinkError as error:
            self._errors[port] = error
            if isinstance(error, SilenceError):
                self._strangers.add(port)
        finally:
            if link and port not in self._found:
                link.close()

    def _assign(self, board: Wanted) -> None:
        ports = ports_matching(board.ports)
        here = {port: self._found[port] for port in ports if port in self._found}
        named = [port for port, found in here.items() if found.identity.name == board.name]
        if len(named) == 1:
            board.attach(here[named[0]].link)
        elif named:
            board.missing(LinkError(f"the boards on {' and '.join(named)} both have that name; rename one"))
        else:
            errors = [self._errors[port] for port in ports if port not in here and port in self._errors]
            others = [
                f"the board on {port} is called '{found.identity.name}'; 'seinhuis flash' gives it a name"
                for port, found in here.items()
                if all(found.identity.name != other.name for other in self._wanted)
            ]
            why = "; ".join([*map(str, errors), *others]) or f"it is not on {' or '.join(board.ports)}; plug it in"
            board.missing(LinkError(why, any(error.in_use for error in errors)))
