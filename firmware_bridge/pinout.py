"""Which pins each kind of board has, and what they are unfit for."""

import re

from firmware_bridge.arduino.models import MODELS
from firmware_bridge.board import Channel, Input, Servo, Throttle
from firmware_bridge.dcc import pins as dcc

I2C_ADDRESSES = {"pca9685": [a for a in range(0x40, 0x78) if a != 0x70], "mcp23017": list(range(0x20, 0x28))}


def pins(kind: str) -> list[str]:
    if kind in MODELS:
        return [MODELS[kind].name(number) for number in range(MODELS[kind].pins)]
    if kind == "mcp23017":
        return [f"{port}{bit}" for port in "AB" for bit in range(8)]
    return [str(number) for number in range(16 if kind == "pca9685" else 28)]


def how_to_name(kind: str) -> str:
    return dcc.how_to_name(kind) if kind in dcc.KINDS else f"they run from {pins(kind)[0]} to {pins(kind)[-1]}"


def spelling(kind: str, pin: str) -> str | None:
    """The one name of a pin, however it was written; None if the board has no such pin."""
    if kind in dcc.KINDS:
        return dcc.spelling(kind, pin)
    if kind in MODELS:
        number = MODELS[kind].number(pin)
        return None if number is None else MODELS[kind].name(number)
    plain = re.sub(r"^(GPIO|GP)?0*(?=.)", "", pin.upper())
    return plain if plain in pins(kind) else None


def unfit(kind: str, channel: Channel, switches_power: bool) -> str | None:
    """Why the pin cannot serve as this channel. `switches_power` is for a relay, a solenoid or a motor."""
    pin = channel.pin
    if kind in dcc.KINDS:
        return _unfit_on_station(kind, channel)
    if isinstance(channel, Throttle) and kind in I2C_ADDRESSES:
        return "cannot be a throttle; use an Arduino or one of the Pi's own pins"
    if kind in MODELS:
        if pin in ("D0", "D1"):
            return "carries the serial link"
        return "has the on-board LED, and the bootloader pulses it at every reset" if pin == "D13" else None
    if isinstance(channel, Servo):
        return None if kind == "pca9685" else "cannot time a servo's pulse; use a PCA9685 or an Arduino"
    if kind == "pca9685":
        if isinstance(channel, Input):
            return "is an output only"
        return "is low at power-up and while disabled, so it cannot be active low" if channel.active_low else None
    if kind == "mcp23017":
        is_forbidden = isinstance(channel, Input) and pin in ("A7", "B7")
        return "must not be an input, says the data sheet" if is_forbidden else None
    return _unfit_gpio(int(pin), channel.active_low, switches_power)


def _unfit_on_station(kind: str, channel: Channel) -> str | None:
    is_input = isinstance(channel, Input)
    if is_input != dcc.is_input(kind, channel.pin):
        return f"is no {'input' if is_input else 'accessory'}; {dcc.how_to_name(kind)}"
    if isinstance(channel, Input) and channel.brief:
        return "cannot catch the short pulse of a rail contact; use an Arduino"
    return None


def _unfit_gpio(number: int, active_low: bool, switches_power: bool) -> str | None:
    if number < 4:
        return "belongs to an I2C bus"
    if number in (14, 15):
        return "belongs to the serial console"
    is_pulled_up = number <= 8
    if switches_power and active_low != is_pulled_up:
        pulled, others = ("up", "9 to 27") if is_pulled_up else ("down", "4 to 8")
        return f"is pulled {pulled} at power-on, which would switch this on; use one of {others}"
    return None
