"""Hands commands to DCC-EX no faster than it reads them."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from firmware_bridge.board import Clock

_BUFFER = 63  # bytes. A Mega drops, without a word, whatever does not fit
_RECEIPT = b"<#>"  # always answered, so the answer says that all before it has been read
_PATIENCE_SECONDS = 0.5


@dataclass
class _Batch:
    """Commands that have been sent, and that the station has not been heard to read."""

    size: int
    sent_at: float
    when_read: list[Callable[[], None]]


class Outbox:
    """Of two commands with the same subject only the later is sent, and a stop goes before all others."""

    def __init__(self, send: Callable[[bytes], None], clock: Clock) -> None:
        self._send, self._clock = send, clock
        self._waiting: dict[str, tuple[bytes, bool, Callable[[], None] | None]] = {}
        self._unread: deque[_Batch] = deque()

    def put(
        self, subject: str, *commands: str, is_stop: bool = False, when_read: Callable[[], None] | None = None
    ) -> None:
        self._waiting[subject] = ("".join(f"<{each}>" for each in commands).encode(), is_stop, when_read)
        self._flush()

    def ask_for_a_receipt(self) -> bool:
        """Says whether some commands have had to be given up for lost."""
        is_lost = bool(self._unread) and self._clock.time() - self._unread[0].sent_at > _PATIENCE_SECONDS
        if is_lost:
            self._unread.clear()
        if not self._unread:
            self.put("receipt")
        return is_lost

    def receipt(self) -> None:
        for tell in self._unread.popleft().when_read if self._unread else ():
            tell()
        self._flush()

    def clear(self) -> None:
        self._waiting.clear()
        self._unread.clear()

    def _flush(self) -> None:
        room = _BUFFER - len(_RECEIPT) - sum(batch.size for batch in self._unread)
        data, told, count = b"", [], len(self._waiting)
        for subject in sorted(self._waiting, key=lambda each: not self._waiting[each][1]):
            text, _, when_read = self._waiting[subject]
            if len(data + text) > room:
                break
            del self._waiting[subject]
            data += text
            told += [when_read] if when_read else []
        if len(self._waiting) < count:
            self._unread.append(_Batch(len(data + _RECEIPT), self._clock.time(), told))
            self._send(data + _RECEIPT)
