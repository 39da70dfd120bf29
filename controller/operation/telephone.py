"""The telephone between the posts. Trains are announced by it, and it locks nothing."""

from collections import deque
from dataclasses import dataclass

from controller.files.problems import InputError
from controller.interlocking.model import Text
from controller.station.station import Station

SUBJECTS = {
    "train": Text("{} calls {}: a train is coming.", "{} belt {}: er komt een trein."),
    "block": Text("{} calls {}: the block is free.", "{} belt {}: het blok is vrij."),
    "consult": Text("{} calls {}, to consult.", "{} belt {} voor overleg."),
}
_MOST_CALLS = 20


@dataclass(frozen=True)
class Call:
    """One call from post to post. Calls are numbered from the start of the day."""

    number: int
    caller: str
    callee: str
    subject: str
    words: Text


class Telephone:
    """The telephone line that all posts share. It keeps the latest calls, for the panel to show."""

    def __init__(self, station: Station) -> None:
        self.calls: deque[Call] = deque(maxlen=_MOST_CALLS)
        self._title = station.parts.title

    def call(self, caller: str, callee: str, subject: str = "train") -> None:
        if caller == callee:
            raise InputError(f"{caller} cannot call itself")
        number = self.calls[-1].number + 1 if self.calls else 1
        words = SUBJECTS[subject].format(self._title(caller), self._title(callee))
        self.calls.append(Call(number, caller, callee, subject, words))
