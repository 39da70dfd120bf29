"""Hands commands to DCC-EX no faster than it reads them."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from firmware_bridge.board import Clock

_BUFFER = 63  # bytes. A Mega drops, without a word, whatever does not fit
_RECEIPT = b"<#>"  # always answered, so the answer says that all before it has been read
_PATIENCE_SECONDS = 0.5


@dataclass
class _Waiting:
    """The commands on one subject that have yet to be sent."""

    text: bytes
    is_stop: bool
    when_read: Callable[[], None] | None


@dataclass
class _Batch:
    """Commands that have been sent, and that the station has not been heard to read."""

    size: int
    sent_at: float
    when_read: list[Callable[[], None]]


class Outbox:
    """The commands that wait for room. Of two on the same subject only the later is sent, and stops go first."""

    def __init__(self, send: Callable[[bytes], None], clock: Clock) -> None:
        self._send, self._clock = send, clock
        self._waiting: dict[str, _Waiting] = {}
        self._unread: deque[_Batch] = deque()

    def put(
        self, subject: str, *commands: str, is_stop: bool = False, when_read: Callable[[], None] | None = None
    ) -> None:
        self._waiting[subject] = _Waiting("".join(f"<{each}>" for each in commands).encode(), is_stop, when_read)
        self._flush()

    def ask_for_a_receipt(self) -> bool:
        """Asks for a receipt unless one is still due. Says whether some commands have been given up for lost."""
        is_lost = bool(self._unread) and self._clock.time() - self._unread[0].sent_at > _PATIENCE_SECONDS
        if is_lost:
            self._unread.clear()
        if not self._unread:
            self.put("receipt")
        return is_lost

    def receipt(self) -> None:
        """The station has answered a receipt, so it has read the oldest batch."""
        if self._unread:
            for tell in self._unread.popleft().when_read:
                tell()
        self._flush()

    def clear(self) -> None:
        self._waiting.clear()
        self._unread.clear()

    def _flush(self) -> None:
        room = _BUFFER - len(_RECEIPT) - sum(batch.size for batch in self._unread)
        taken: list[_Waiting] = []
        for subject in sorted(self._waiting, key=lambda each: not self._waiting[each].is_stop):
            room -= len(self._waiting[subject].text)
            if room < 0:
                break
            taken.append(self._waiting.pop(subject))
        if taken:
            data = b"".join(each.text for each in taken) + _RECEIPT
            when_read = [each.when_read for each in taken if each.when_read]
            self._unread.append(_Batch(len(data), self._clock.time(), when_read))
            self._send(data)
