"""The circuits that the wiring sheet can show, and which of them a wiring needs."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from controller.sheet import drawings, parts
from controller.sheet.schematic import Schematic
from controller.track.plan import MAIN_FEED
from controller.wiring.wiring import Wiring


class Circuit(NamedTuple):
    """One circuit that the sheet can draw."""

    title: str
    note: str
    draw: Callable[[Schematic], object]


_BUFFER = "From a Pi, go through one gate of a 74HCT125 on 5 V."
FEEDS = Circuit("Feeds", "Use each relay's normally open contact. R1 is a 0.5 W resistor.", drawings.feeds)
REVERSING = Circuit(
    "Polarity relay", "Both poles are one double-pole relay. If a train shorts, swap A and B.", drawings.reversing
)
BY_PART = {
    parts.DETECTOR: Circuit("Current detector", "a and b go to an opto stage.", drawings.detector),
    parts.POWER_SENSOR: Circuit(
        "Track-power sensor", "It goes before feed.main, and to an opto stage.", drawings.power_sensor
    ),
    parts.OPTO_STAGE: Circuit("Opto stage", "Never connect a rail to a pin or to GND.", drawings.opto_stage),
    parts.RAIL_CONTACT: Circuit("Rail contact", "Put the resistors and C4 at the board.", drawings.rail_contact),
    parts.SWITCH: Circuit("Switch or button", "The board pulls the pin up.", drawings.switch),
    parts.SERVO: Circuit("Servo", "Never power servos from the board. The plus of C6 is at the top.", drawings.servo),
    parts.LED: Circuit("LED", "Its long leg goes to the resistor.", drawings.led),
    parts.ISOLATED_RELAY: Circuit("Relay module", "Take the JD-VCC jumper off.", drawings.isolated_relay),
    parts.SHIFTER: Circuit("Level shifter", "The relay supply's minus goes to GND.", drawings.shifter),
    parts.INVERTER: Circuit("Inverter", "The relay supply's minus goes to GND.", drawings.inverter),
    parts.COIL_DRIVER: Circuit(
        "Point coil", f"All coils share R13 and C3, plus up. The supply's minus goes to GND. {_BUFFER}", drawings.coil
    ),
    parts.THROTTLE: Circuit(
        "DC throttle", f"Its supply feeds nothing else, and its minus goes to GND. {_BUFFER}", drawings.throttle
    ),
    parts.ARDUINO_BUS: Circuit(
        "I2C bus", "Keep it under a metre, and away from the track feeds.", drawings.arduino_bus
    ),
    parts.WATCHDOG: Circuit(
        "Watchdog",
        "Pin 16 goes to 3.3 V, with C7 100n to GND, and pins 8 to 11 to GND. C5 has its plus up. Put a 1N4001 across"
        " R18, ring to 3.3 V. K has three normally open contacts: in series with feed.main, in the supply of coils and"
        " motors, and between the cathodes of the green LEDs and GND.",
        drawings.watchdog,
    ),
}


def needed(wiring: Wiring) -> Iterator[Circuit]:
    relays = [drive.element for drive in wiring.drives if drive.kind == "relay"]
    if MAIN_FEED in relays or any(name.startswith("feed.") for name in relays):
        yield FEEDS
    if wiring.traction or any(name.startswith("polarity.") for name in relays):
        yield REVERSING
    used = parts.needed(wiring)
    yield from (circuit for part, circuit in BY_PART.items() if part in used)
