"""Wires elements to the emulator."""

from collections.abc import Container

from controller.emulator import channels
from controller.emulator.board import EMULATOR
from controller.interlocking.conditions import is_
from controller.station.station import Station
from controller.track.plan import POWER
from controller.wiring.drives import stays
from controller.wiring.wiring import Detector, Drive, Feedback, Pin, Power, Wiring
from firmware_bridge.board import OFF, ON, Input, Level


def emulate(station: Station, wiring: Wiring, elements: Container[str]) -> Wiring:
    """Adds the emulator's inputs for these elements. It gets every output, so that its trains see the whole station."""
    plan, variables = station.plan, station.model.variables
    for element, value in channels.outputs(plan):
        if element in variables and value in variables[element].values:
            safe = None if stays(plan, element) or element in plan.roads else OFF
            level = Level(channels.pin(element, value), safe=safe)
            wiring.drives.append(Drive(element, "level", EMULATOR, level, [(is_(element, value), ON)]))

    def listen(name: str) -> Pin:
        wiring.inputs[Pin(EMULATOR, name)] = Input(name)
        return Pin(EMULATOR, name)

    wiring.senses += [Detector(section, listen(section)) for section in plan.sections if section in elements]
    if not any(isinstance(sense, Power) for sense in wiring.senses):
        wiring.senses.append(Power(POWER, listen(POWER)))
    for name in (name for name in plan.mechanisms if name in elements):
        contacts = {value: listen(channels.pin(name, value)) for value in plan.mechanisms[name]}
        wiring.senses.append(Feedback(name, contacts))
    return wiring


def all_emulated(station: Station) -> Wiring:
    return emulate(station, Wiring(), station.model.variables)
