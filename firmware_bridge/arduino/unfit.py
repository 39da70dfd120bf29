"""Boards that are sold as Arduinos, but that our images do not fit."""

import re

from firmware_bridge.cause import Cause

WHAT_FITS = "use an Uno R3, a classic Nano or a Mega 2560"

# Each has the vendor and product numbers that Arduino's own cores list for it.
_BOARDS = {
    "Uno R4": "2341:0069 2341:0369 2341:1002 2341:006d",
    "Uno WiFi Rev2": "03eb:2145",
    "Nano R4": "2341:0074 2341:0374",
    "Nano Every": "2341:0058",
    "Nano ESP32": "2341:0070",
    "Nano 33 IoT": "2341:0057 2341:8057",
    "Nano 33 BLE": "2341:005a 2341:805a 2341:015a 2341:025a",
    "Nano RP2040": "2341:005e 2341:805e 2341:015e 2341:025e",
    "Leonardo": "2341:0036 2341:8036 2a03:0036 2a03:8036",
    "Micro": "2341:0037 2341:8037 2341:0237 2341:8237 2a03:0037 2a03:8037",
    "Due": "2341:003d 2341:003e 2a03:003d 2a03:003e",
    "Zero": "03eb:2157 2341:004d 2341:804d 2341:024d 2341:824d",
    "Giga": "2341:0266 2341:0366 2341:0466",
}
_KINDS = re.compile(
    r"(uno|nano)?(r4|minima|every|wifi|esp|33|rp2040).*|(leonardo|giga|mkr|pico).*|(pro)?micro|due|zero"
)


def by_usb_id(vendor: int | None, product: int | None) -> Cause | None:
    """Says why the board with this USB id cannot be used. None is for one that may fit."""
    wanted = f"{vendor or 0:04x}:{product or 0:04x}"
    name = next((name for name, ids in _BOARDS.items() if wanted in ids.split()), None)
    if not name:
        return None
    return Cause(
        f"our firmware does not fit an Arduino {name}, which has another processor; {WHAT_FITS}",
        f"onze firmware past niet op een Arduino {name}, want die heeft een andere processor; "
        "neem een Uno R3, een klassieke Nano of een Mega 2560",
    )


def by_kind(kind: str) -> str | None:
    """Says why a kind of board cannot be used, however it is written: `uno-r4`, say, or `Nano Every`."""
    if _KINDS.fullmatch(re.sub(r"arduino|[^a-z0-9]", "", kind.lower())):
        return f"our firmware does not fit a '{kind}', which has another processor; {WHAT_FITS}"
    return None
