"""How the accessories and detectors of a command station are named."""

import re

KINDS = ("z21", "dccex")
POWER_PIN, VOLTAGE_PIN = "power", "voltage"  # the track output, and the input that says whether it is on
EXTENDED = "X"  # before the number of an extended accessory, since those are counted apart
MOST_ACCESSORIES = 2044
_MOST_EXTENDED = 2043  # the next one is heard by every decoder
# For each kind, the letter before an input's number, with the lowest and the highest number.
_INPUTS = {"z21": {"R": (1, 160), "L": (1, 4096), "C": (0, 65535)}, "dccex": {"S": (0, 32767)}}
_HOW = {
    "z21": "R1 to R160 on the R-Bus, L1 to L4096 on LocoNet, or C3-1 for input 1 to 8 of CAN module 3",
    "dccex": "S and the number of a sensor, as in S1",
}


def spelling(kind: str, pin: str) -> str | None:
    """The one name of a pin, however it was written; None if the station has no such pin."""
    if pin in (POWER_PIN, VOLTAGE_PIN):
        return pin
    match = re.fullmatch(r"([A-Z]?)0*([0-9]{1,5})(-[1-8])?", pin.upper())
    if not match:
        return None
    letter, number, can_input = match.groups(default="")
    ranges = {"": (1, MOST_ACCESSORIES), EXTENDED: (1, _MOST_EXTENDED), **_INPUTS[kind]}
    if letter not in ranges or (letter == "C") != bool(can_input):
        return None
    lowest, highest = ranges[letter]
    return f"{letter}{number}{can_input}" if lowest <= int(number) <= highest else None


def is_input(kind: str, pin: str) -> bool:
    return pin == VOLTAGE_PIN or pin[0] in _INPUTS[kind]


def how_to_name(kind: str) -> str:
    return f"an accessory is a number from 1 to {MOST_ACCESSORIES}, and an input is {_HOW[kind]}"
