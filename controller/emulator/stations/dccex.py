"""A stand-in for DCC-EX 5.6."""

import re

from controller.emulator.stations.central import Central, Slot

_NAME = "<iDCC-EX V-5.6.0 / MEGA / STANDARD_MOTOR_SHIELD G-stand-in>"
_OVERLOAD = "<* TRACK A POWER OVERLOAD 2749mA (max 1497mA) detected after  100msec. Pause   40msec *>"


class DccEx(Central):
    """A DCC-EX command station. It is silent about what has not changed, and restores power itself after a short."""

    def __init__(self) -> None:
        super().__init__()
        self.turnouts: dict[int, int] = {}  # the accessory of each that has been defined
        self._thrown: dict[int, int] = {}
        self._unread = ""

    def hear(self, data: bytes) -> None:
        whole, _, self._unread = (self._unread + data.decode()).rpartition(">")
        for command in re.findall(r"<([^<>]*)>", whole + ">"):
            self._obey([int(word) if re.fullmatch(r"-?\d+", word) else word for word in command.split()])

    def sense(self, pin: str, active: bool) -> None:
        self.sensors[pin] = active
        self._say(_sensor_report(pin, active))

    def short(self, is_shorted: bool) -> None:
        self.is_shorted = is_shorted
        if self.is_on:
            self._say(_OVERLOAD if is_shorted else "<* TRACK A POWER RESTORE (after  640msec) *>")
        self.on_rails()

    def restart(self) -> None:
        """The station forgets its locomotives, and the sensors and turnouts that were not saved."""
        self.is_on = self.is_stopped = False
        for table in (self.slots, self.sensors, self.turnouts):
            table.clear()
        self._say("<* License GPLv3 fsf.org (c) dcc-ex.com *>", _NAME, *self._power())
        self.on_rails()

    def handset_stops(self) -> None:
        self._obey(["!"])

    def handset_switches(self, number: int, output: int) -> None:
        turnouts = [turnout for turnout, accessory in self.turnouts.items() if accessory == number]
        self._obey(["T", turnouts[0], output] if turnouts else ["a", number, output])

    def handset_drives(self, address: int, step: int, forward: bool) -> None:
        self._obey(["t", address, step, int(forward)])

    def _obey(self, words: list[int | str]) -> None:
        match words:
            case ["#"]:
                self._say("<# 50>")
            case ["s"]:
                turnouts = (f"<H {each} {self._thrown.get(each, 1)}>" for each in self.turnouts)
                self._say(_NAME, *self._power(), *turnouts, *self._sensors())
            case ["Q"]:
                self._say(*self._sensors())
            case ["="]:
                self._say("<= A MAIN>", "<= B PROG>")
            case ["JT"]:
                self._say(f"<jT{''.join(f' {each}' for each in self.turnouts)}>")
            case [0] | [1, "MAIN"]:
                self._switch_power(words[0] == 1)
            case ["!"]:
                self.slots = {address: Slot(0, slot.forward, True) for address, slot in self.slots.items()}
                self._say(*map(self._locomotive, self.slots))
                self.on_rails()
            case ["!Q"]:
                self._say("<!PAUSED>" if self.is_stopped else "<!RESUMED>")
            case ["!P" | "!R" as how]:
                self.is_stopped = how == "!P"
                word = "PAUSED" if self.is_stopped else "RESUMED"
                self._say(f"<!{word}>", f"HmESTOP {word}")
                self.on_rails()
            case ["t", int(address)]:
                self._say(self._locomotive(address))
            case ["t", int(address), int(step), 0 | 1 as forward] if 0 < address < 10240 and -1 <= step <= 126:
                self._drive(address, Slot(max(step, 0), bool(forward), step < 0))
            case ["a", int(number), 0 | 1 as output] if 0 < number <= 2044:
                self.send_packet(str(number), int(output))
            case ["A", int(number), int(aspect)] if aspect < 32:
                self.send_packet(f"X{number}", aspect)
            case ["T", int(turnout), "X"] if turnout in self.turnouts:
                decoder, port = divmod(self.turnouts[turnout] + 3, 4)
                self._say(f"<H {turnout} DCC {decoder} {port} {self._thrown.get(turnout, 1)}>")
            case ["T", int(turnout), 0 | 1 as state] if turnout in self.turnouts:
                self._throw(turnout, int(state))
            case _:
                self._say("<X>")

    def _switch_power(self, on: bool) -> None:
        if on != self.is_on:
            self.is_on = on
            overload = [_OVERLOAD] if on and self.is_shorted else []
            self._say(*self._power(), *overload)
            self.on_rails()

    def _drive(self, address: int, slot: Slot) -> None:
        if self.slots.get(address) != slot:
            self.slots[address] = slot
            self._say(self._locomotive(address))
            self.on_rails()

    def _throw(self, turnout: int, state: int) -> None:
        self.send_packet(str(self.turnouts[turnout]), state)
        if self._thrown.get(turnout, 1) != state:
            self._thrown[turnout] = state
            self._say(f"<H {turnout} {state}>")

    def _locomotive(self, address: int) -> str:
        slot = self.slots.get(address, Slot())
        return f"<l {address} {0 if address in self.slots else -1} {slot.speed_byte} 0>"

    def _power(self) -> list[str]:
        lines = ["<p1 A>", "<p0 B>", "<p1 MAIN>"] if self.has_voltage else ["<p0 A>", "<p0 B>", "<p0>"]
        return [*lines, f'<@ 0 2 "PWR {"Ab" if self.has_voltage else "Off"}">']

    def _sensors(self) -> list[str]:
        return [_sensor_report(pin, active) for pin, active in self.sensors.items()]

    def _say(self, *lines: str) -> None:
        if lines:
            self.reply("".join(f"{line}\n" for line in lines).encode())


def _sensor_report(pin: str, active: bool) -> str:
    return f"<{'Q' if active else 'q'} {pin[1:]}>"
