"""The words in which a board says what is wrong with it."""

from collections.abc import Iterable
from typing import Self


class Cause(str):
    """A reason in two languages. The string itself is the English, for the terminal and the log; `nl` is the Dutch."""

    __slots__ = ("nl",)
    nl: str

    def __new__(cls, en: str, nl: str) -> Self:
        cause = super().__new__(cls, en)
        cause.nl = nl
        return cause

    @classmethod
    def quoted(cls, words: object) -> Self:
        """The words of the system or of a library, which are passed on as they are."""
        return cls(str(words), str(words))

    @classmethod
    def joined(cls, causes: Iterable["Cause"]) -> Self:
        parts = list(causes)
        return cls("; ".join(parts), "; ".join(part.nl for part in parts))

    def then(self, advice: "Cause") -> "Cause":
        """This cause, followed by what to do about it."""
        return Cause.joined([self, advice])
