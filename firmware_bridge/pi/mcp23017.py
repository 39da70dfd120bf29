"""The MCP23017: sixteen pins, A0 to B7, for inputs and relays. Its registers are taken in pairs."""

from collections.abc import Iterable, Mapping, Sequence

from firmware_bridge.pi.i2c import Chip

_IODIR, _IPOL, _IOCON, _GPPU, _GPIO, _OLAT = 0x00, 0x02, 0x0A, 0x0C, 0x12, 0x14
_IOCON_IF_BANKED = 0x05


def _bits(pins: Iterable[str]) -> int:
    return sum(1 << ("AB".index(pin[0]) * 8 + int(pin[1])) for pin in pins)


class Mcp23017(Chip):
    """The driver of one MCP23017."""

    _kept_pins = 0  # a bit for each adopted pin that was being driven
    _kept_levels = 0

    def _configure(self, levels: Mapping[str, int]) -> None:
        for register in (_IOCON_IF_BANKED, _IOCON):  # another program may have left it in either mode
            self._bus.write_byte_data(self._address, register, 0)
        self._kept_pins = ~self._read(_IODIR) & _bits(self.adopted)
        self._kept_levels = self._read(_OLAT) & self._kept_pins
        self._output(levels, ())  # the level goes before the direction
        for register, word in self._settings().items():
            self._write(register, word)

    def _settings(self) -> dict[int, int]:
        """The word for each register that we set. Unused pins are pulled up too, so that a reset always shows."""
        outputs = _bits(self.levels)
        floating = _bits(each.pin for each in self.input_pins if not each.active_low)
        return {_IPOL: 0, _GPPU: 0xFFFF & ~outputs & ~floating, _IODIR: 0xFFFF & ~outputs}

    def _is_configured(self) -> bool:
        return all(self._read(register) == word for register, word in self._settings().items())

    def _output(self, levels: Mapping[str, int], changed: Sequence[str]) -> None:
        high = _bits(pin for pin, level in levels.items() if level)
        self._write(_OLAT, high & ~self._kept_pins | self._kept_levels)

    def _input(self) -> Mapping[str, bool]:
        word = self._read(_GPIO) if self.input_pins else 0
        return {each.pin: bool(word & _bits([each.pin])) != each.active_low for each in self.input_pins}

    def _read(self, register: int) -> int:
        return int.from_bytes(bytes(self._bus.read_i2c_block_data(self._address, register, 2)), "little")

    def _write(self, register: int, word: int) -> None:
        self._bus.write_i2c_block_data(self._address, register, [word & 0xFF, word >> 8])
