"""For `seinhuis run --watch`: notices that a station file, or one beside it, has been saved."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from pathlib import Path

_LOOK_SECONDS = 0.3


async def saves(file: Path) -> AsyncIterator[None]:
    seen = _stamps(file)
    while True:
        await asyncio.sleep(_LOOK_SECONDS)
        now = _stamps(file)
        if now != seen:
            seen = now
            yield


def _stamps(file: Path) -> dict[Path, int] | None:
    with contextlib.suppress(OSError):  # an editor may be in the middle of replacing a file
        return {path: path.stat().st_mtime_ns for path in (file, *file.parent.glob("*.y*ml"))}
    return None
