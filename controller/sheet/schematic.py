"""Draws a circuit on squared paper, with schemdraw's symbols."""

from itertools import pairwise
from typing import Any, Literal, Self
from xml.etree import ElementTree

import schemdraw
from schemdraw import elements

Spot = tuple[float, float]
_POINTS_A_UNIT, _MARGIN = 21.6, 14
_LETTER = 0.28  # the usual width of a letter, in units
_SYMBOLS: dict[str, Any] = {
    "resistor": elements.ResistorIEC,
    "capacitor": elements.Capacitor,
    "diode": elements.Diode,
    "led": elements.LED,
    "contact": elements.Switch,
    "coil": elements.Inductor2,
    "fuse": elements.FuseIEC,
}
_TRANSISTORS: dict[str, tuple[Any, tuple[str, str, str]]] = {
    "npn": (elements.BjtNpn, ("base", "collector", "emitter")),
    "mosfet": (elements.NMos, ("gate", "drain", "source")),
}


class Schematic:
    """One circuit. x runs to the right and y upward, and each method gives the circuit back, to go on with."""

    def __init__(self) -> None:
        self._drawing: Any = schemdraw.Drawing(canvas="svg", show=False)
        self._drawing.config(
            fontsize=11, font="Liberation Sans, Arial, sans-serif", lw=1.3, inches_per_unit=_POINTS_A_UNIT / 72
        )
        self._extent: list[Spot] = []  # schemdraw's own leaves out the text that is not centred

    def wire(self, *spots: Spot) -> Self:
        self._extent += spots
        for one, other in pairwise(spots):
            self._drawing.add(elements.Line().endpoints(one, other))
        return self

    def joins(self, *spots: Spot) -> Self:
        """Puts a dot where wires are soldered together."""
        for spot in spots:
            self._drawing.add(elements.Dot().at(spot))
        return self

    def part(self, kind: str, start: Spot, end: Spot, name: str = "") -> Self:
        """A diode conducts from `start` to `end`. The name stands above a level part, and right of an upright one."""
        self._extent += [start, end]
        self._drawing.add(_SYMBOLS[kind]().endpoints(start, end))
        x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        if start[0] == end[0]:
            return self.say((x + 0.5, y), name, "left")
        return self.say((x, y + 0.75), name)

    def electrolytic(self, plus: Spot, minus: Spot, name: str) -> Self:
        """An upright capacitor that must go in the right way round, with its plus at the top."""
        middle = (plus[1] + minus[1]) / 2
        return self.part("capacitor", plus, minus, name).say((plus[0] - 0.55, middle + 0.5), "+")

    def transistor(self, kind: str, base: Spot, collector: Spot, emitter: Spot, name: str) -> Self:
        """The transistor stands on the upright line from its collector to its emitter, with its base to the left."""
        symbol, legs = _TRANSISTORS[kind]
        drawn = self._drawing.add(symbol().right().anchor(legs[1]).at((collector[0], base[1] + 0.75)))
        for leg, spot in zip(legs, (base, collector, emitter), strict=True):
            x, y = drawn.absanchors[leg]
            self.wire((x, y), (x, spot[1]), spot)
        return self.say((collector[0] + 0.3, base[1]), name, "left")

    def box(self, corner: Spot, other: Spot, name: str) -> Self:
        (x0, y0), (x1, y1) = corner, other
        return self.wire(corner, (x1, y0), other, (x0, y1), corner).say(((x0 + x1) / 2, (y0 + y1) / 2), name)

    def end(self, spot: Spot, name: str, side: str = "left") -> Self:
        """A wire ends here, and its name stands on that side of it."""
        self._drawing.add(elements.Dot(open=True).at(spot))
        x, y = spot
        if side == "left":
            return self.say((x - 0.3, y), name, "right")
        return self.say((x + 0.3, y), name, "left")

    def say(self, spot: Spot, words: str, aligned: Literal["left", "center", "right"] = "center") -> Self:
        if words:
            width = len(words) * _LETTER
            left = spot[0] - width * {"left": 0, "center": 0.5, "right": 1}[aligned]
            self._extent += [(left, spot[1]), (left + width, spot[1])]
            self._drawing.add(elements.Label().right().at(spot).label(words, halign=aligned, valign="center"))
        return self

    def as_svg(self) -> ElementTree.Element:
        picture = ElementTree.fromstring(self._drawing.get_imagedata("svg"))
        for element in picture.iter():
            element.tag = element.tag.rpartition("}")[2]
        xs = [x * _POINTS_A_UNIT for x, _ in self._extent]
        ys = [y * _POINTS_A_UNIT for _, y in self._extent]
        width = max(xs) - min(xs) + 2 * _MARGIN
        height = max(ys) - min(ys) + 2 * _MARGIN
        box = f"{min(xs) - _MARGIN:.0f} {-max(ys) - _MARGIN:.0f} {width:.0f} {height:.0f}"
        picture.attrib = {"viewBox": box, "width": f"{width:.0f}", "height": f"{height:.0f}"}
        return picture
