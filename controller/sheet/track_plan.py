"""The track plan as it must be cut and fed: every rail gap, feed and detector, each with its pin."""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple
from xml.etree.ElementTree import Element

from controller.sheet.markup import label, line, tag
from controller.station.station import Station
from controller.track.elements import Piece, Signal
from controller.track.geometry import Node
from controller.track.plan import feed_of, polarity_of
from controller.wiring.wiring import Counter, Detector, Pin, Wiring

_ROW = 9  # units of the plan between two tracks
_ROW_PIXELS = 84
_PAGE_PIXELS = 960
_MARGIN = 70  # pixels
_LEAST_SCALE = 6.0  # pixels across the page for a unit of the plan
_STOP_SECTION = 7.0  # as it is drawn, in units of the plan
_LETTER_WIDTH, _LINE_HEIGHT = 6.1, 12  # of a label, in pixels


class Box(NamedTuple):
    """A rectangle on the page, in pixels."""

    left: float
    top: float
    right: float
    bottom: float

    def grown(self, x: float, y: float) -> "Box":
        return Box(self.left - x, self.top - y, self.right + x, self.bottom + y)

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )


class TrackPlan:
    """The drawing of the track for the bench. A long plan is cut into strips that each fit on the page."""

    def __init__(self, station: Station, wiring: Wiring) -> None:
        self._station, self._plan, self._wiring = station, station.plan, wiring
        xs, ys = zip(*self._plan.meeting, strict=True)
        span = max(max(xs) - min(xs), 1)
        self._strips = math.ceil((span * _LEAST_SCALE + 2 * _MARGIN) / _PAGE_PIXELS)
        self._origin = min(xs), min(ys)
        self._scale = (self._strips * _PAGE_PIXELS - 2 * _MARGIN) / span
        self._height = (max(ys) - min(ys)) * _ROW_PIXELS / _ROW + 2 * _MARGIN
        self._rails = [(self._xy(piece.west), self._xy(piece.east)) for piece in self._plan.pieces]
        self._taken: list[Box] = []  # what a label must not cover

    def strips(self) -> Iterator[Element]:
        plan = self._plan
        shapes = [line("rail", *ends) for ends in self._rails]
        shapes += [shape for mast in plan.masts.values() for shape in self._signal(mast[0])]
        shapes += [shape for section in plan.sections for shape in self._section(section)]
        places = plan.blades | {name: node for node, name in plan.derailers.items()}
        for name, node in places.items():
            at = self._xy(node)
            shapes += [tag("circle", cx=at[0], cy=at[1], r=4), *self._note("", at, name, self._pins_of(name))]
        masted = {mast[0].id for mast in plan.masts.values()}
        for name, spec in self._station.spec.signals.items():
            if (signal := f"signal.{name}") not in masted and self._pins_of(signal):
                shapes += self._note("", self._xy(spec.at), signal, self._pins_of(signal))
        for node, name in plan.neighbours.items():
            shapes += self._note("", self._xy(node), f"to {name}")
        for strip in range(self._strips):
            yield tag("svg", shapes, "plan", viewBox=f"{strip * _PAGE_PIXELS} 0 {_PAGE_PIXELS} {self._height:.0f}")

    def _xy(self, node: Node) -> Node:
        x, y = node[0] - self._origin[0], node[1] - self._origin[1]
        return _MARGIN + x * self._scale, _MARGIN + y * _ROW_PIXELS / _ROW

    def _pins_of(self, element: str) -> str:
        return " ".join(
            str(drive.pin) for drive in self._wiring.drives if drive.element == element and self._is_real(drive.board)
        )

    def _detector_pins(self, section: str) -> Iterator[Pin]:
        for sense in self._wiring.senses:
            if sense.element == section and isinstance(sense, Counter):
                yield from sense.pins
            elif sense.element == section and isinstance(sense, Detector):
                yield sense.pin

    def _is_real(self, board: str) -> bool:
        return board in self._wiring.boards

    def _gap(self, kind: str, node: Node, piece: Piece) -> Element:
        x, y = self._xy(node)
        (x0, y0), (x1, y1) = self._xy(piece.west), self._xy(piece.east)
        turn = math.degrees(math.atan2(y1 - y0, x1 - x0))
        cuts = [line("erased", (-2, 0), (2, 0)), line(kind, (-2, -8), (-2, 8)), line(kind, (2, -8), (2, 8))]
        self._taken.append(Box(x - 4, y - 9, x + 4, y + 9))
        return tag("g", cuts, transform=f"translate({x:.1f} {y:.1f}) rotate({turn:.0f})")

    def _section(self, section: str) -> Iterator[Element]:
        plan = self._plan
        for end in plan.ends(section):
            is_reversing = section in plan.reversing or end.beyond in plan.reversing
            yield self._gap("both-rails" if is_reversing else "gap", end.node, end.piece)
        piece = max(plan.sections[section], key=lambda each: abs(each.west[0] - each.east[0]))
        x, y = middle = self._xy(piece.at("east", piece.length / 2))
        pins = [str(pin) for pin in self._detector_pins(section) if self._is_real(pin.board)]
        if pins:
            yield tag("rect", kind="detector", x=x - 5, y=y - 5, width=10, height=10)
        yield from self._note("sensed", middle, section, " ".join(pins))
        for element in (feed_of(section), polarity_of(section)):
            if fed := self._pins_of(element):
                yield from self._note("fed", middle, element, fed)

    def _signal(self, signal: Signal) -> Iterator[Element]:
        beyond = next(each for each in self._plan.meeting[signal.node] if each.section == signal.beyond.section)
        yield from self._stop_section(signal, beyond)
        x, y = self._xy(signal.node)
        x_ahead, _ = self._xy(beyond.far_from(signal.node))
        way = 1 if x_ahead >= x else -1
        yield line("flag", (x, y - 9), (x, y - 23), (x + 10 * way, y - 19), (x, y - 15))
        self._taken.append(Box(x - 10, y - 24, x + 10, y))
        yield from self._note("", (x, y - 19), signal.id, self._pins_of(signal.id))

    def _stop_section(self, signal: Signal, beyond: Piece) -> Iterator[Element]:
        """Draws the stop section before a signal, if it is wired. A neighbour's lies past the end of our track."""
        fed = self._pins_of(feed_of(signal.id))
        if not fed:
            return
        before = next((each for each in self._plan.meeting[signal.node] if each is not beyond), beyond)
        length = -_STOP_SECTION * 0.6 if before is beyond else min(_STOP_SECTION, 0.4 * before.length)
        start = before.at(before.way_from(signal.node), length)
        (x0, y0), (x1, y1) = self._xy(start), self._xy(signal.node)
        yield line("stop-section", (x0, y0), (x1, y1))
        yield self._gap("gap", start, before)
        yield from self._note("fed", ((x0 + x1) / 2, (y0 + y1) / 2), feed_of(signal.id), fed)

    def _note(self, kind: str, at: Node, *lines: str) -> Iterator[Element]:
        """Draws a label at the nearest place where it covers nothing, with a thin line to what it names."""
        texts = [each for each in lines if each]
        width, height = _LETTER_WIDTH * max(map(len, texts)), _LINE_HEIGHT * len(texts)
        sideways = [side * (width / 2 + far) for far in (-8, 12, 36) for side in (1, -1)]
        offsets = product([0, *sideways], range(-90, 91, 6))
        nearest = sorted(offsets, key=lambda offset: math.hypot(offset[0] * 0.7, offset[1] - 1))
        centres = [(at[0] + dx, at[1] + dy) for dx, dy in nearest]
        boxes = [Box(x - width / 2, y - height / 2, x + width / 2, y + height / 2) for x, y in centres]
        left, top, right, bottom = box = next(filter(self._is_free, boxes), boxes[0])
        self._taken.append(box)
        yield line("leader", at, (min(max(at[0], left), right), min(max(at[1], top), bottom)))
        for number, words in enumerate(texts):
            yield label(kind, ((left + right) / 2, top + _LINE_HEIGHT * number + 9), words)

    def _is_free(self, box: Box) -> bool:
        is_on_one_strip = box.left // _PAGE_PIXELS == box.right // _PAGE_PIXELS
        if box.top < 0 or box.bottom > self._height or not is_on_one_strip:
            return False
        if any(map(box.grown(3, 1).overlaps, self._taken)):
            return False
        clear_of_rails = box.grown(3, 7)
        return not any(_crosses(rail, clear_of_rails) for rail in self._rails)


def _crosses(rail: tuple[Node, Node], box: Box) -> bool:
    (x0, y0), (x1, y1) = sorted(rail)
    left, top, right, bottom = box
    if x1 < left or x0 > right:
        return False
    heights = [y0 + (y1 - y0) * (x - x0) / (x1 - x0) for x in (max(left, x0), min(right, x1))] if x1 > x0 else [y0, y1]
    return min(heights) < bottom and max(heights) > top
