"""Reads the part values and the figures that docs/circuits.md gives."""

import functools
import re

from hil_tests.support import ROOT

_FACTORS = {"R": 1, "k": 1e3, "µ": 1e-6, "n": 1e-9}


@functools.cache
def text() -> str:
    return (ROOT / "docs/circuits.md").read_text()


def values_in(words: str) -> dict[str, float]:
    """Each part that is written like 'R1 2.2k' or 'C1 10n'. It must have the same value wherever it stands."""
    found: dict[str, float] = {}
    for name, number, unit in re.findall(r"\b([RC]\d+) ([\d.]+)([Rkµn])", words):
        value = float(number) * _FACTORS[unit]
        assert found.setdefault(name, value) == value, f"{name} has two values"
    return found


@functools.cache
def values() -> dict[str, float]:
    """The values in the page's text and in its drawings."""
    drawings = [path.read_text() for path in sorted((ROOT / "docs/circuits").glob("*.svg"))]
    return values_in("\n".join([text(), *drawings]))


def figures(row: str) -> list[float]:
    """The numbers in the table row whose first cell is this."""
    [cells] = re.findall(rf"(?m)^\| {re.escape(row)} \|(.*)", text())
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", cells)]
