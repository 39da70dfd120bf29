"""Hangs the emulated railway on a stand-in: its decoders, its detectors and its booster."""

from collections.abc import Sequence

from controller.emulator.stations.central import Central
from controller.emulator.stations.z21 import Z21
from controller.emulator.traction import Order
from controller.emulator.wired import WiredLayout
from firmware_bridge.board import Aspect, Channel, Clock, Handle, Input, Level

_WATCHDOG_SECONDS = 6.0


class Hookup:
    """The wires from a command station to the layout: each decoder and detector is as the wiring file says."""

    def __init__(
        self,
        name: str,
        central: Central,
        channels: Sequence[Channel],
        watchdog: Level | None,
        layout: WiredLayout,
        clock: Clock,
    ) -> None:
        self._name, self._central, self._watchdog, self._layout, self._clock = name, central, watchdog, layout, clock
        self._railway = layout.emulator.railway
        self._decoders = {each.pin: each for each in channels if isinstance(each, Level)}
        inputs = (each for each in channels if isinstance(each, Input))
        self._detectors = {f"{name}.{each.pin}": each for each in inputs if each.pin[0].isupper()}
        self._watchdog_timer: Handle | None = None
        central.on_accessory, central.on_rails = self._accessory, self._rails
        central.is_on = "power" not in self._decoders  # where we do not switch it on, somebody has
        for wiring_pin, each in self._detectors.items():
            central.sensors[each.pin] = (wiring_pin in layout.active) == each.active_low
        layout.on_input.append(self._input)
        layout.emulator.watchers.append(self._follow_booster)
        self._rails()

    def _accessory(self, pin: str, value: int) -> None:
        decoder, actuators = self._decoders.get(pin), self._layout.actuators
        if self._watchdog and pin == self._watchdog.pin:
            self._feed_watchdog(is_armed=value != self._watchdog.active_low)
        elif isinstance(decoder, Aspect):
            actuators.set_aspect(f"{self._name}.{pin}", value)
        elif decoder:
            actuators.set_level(f"{self._name}.{pin}", value != decoder.active_low)
        self._layout.emulator.wake()

    def _feed_watchdog(self, is_armed: bool) -> None:
        if self._watchdog_timer:
            self._watchdog_timer.cancel()
        self._railway.supply.watchdog_holds = True
        self._watchdog_timer = self._clock.call_later(_WATCHDOG_SECONDS, self._cut_boosters) if is_armed else None

    def _cut_boosters(self) -> None:
        self._railway.supply.watchdog_holds = False
        self._layout.emulator.wake()

    def _rails(self) -> None:
        central, supply = self._central, self._railway.supply
        if central.has_voltage:
            supply.dark_stations.discard(self._name)
        else:
            supply.dark_stations.add(self._name)
        for address in central.slots:
            slot = central.on_the_rails(address)
            self._railway.orders[address] = Order(slot.step, slot.forward, slot.is_emergency)
        self._layout.emulator.wake()

    def _input(self, wiring_pin: str, active: bool) -> None:
        if detector := self._detectors.get(wiring_pin):
            self._central.sense(detector.pin, active == detector.active_low)
            if active and isinstance(self._central, Z21):
                for address in self._layout.addresses_at(wiring_pin):
                    self._central.identify(detector.pin, address)

    def _follow_booster(self) -> None:
        if self._railway.supply.tripped != self._central.is_shorted:
            self._central.short(self._railway.supply.tripped)
