"""The drawings of docs/circuits.md: those of the wiring sheet, and four that only the manual shows."""

from xml.etree import ElementTree

from controller.sheet import circuits
from controller.sheet.schematic import Schematic
from hil_tests.support import ROOT

FOLDER = ROOT / "docs/circuits"
_ENLARGED = 1.3  # a screen is read from further away than a printed sheet


def _rails(paper, y, *spans):
    """Draws a rail with a gap between each two spans, which are its left end, its right end and its name."""
    for left, right, name in spans:
        paper.wire((left + 0.2, y), (right - 0.2, y))
        paper.say(((left + right) / 2, y - 0.5), name)


def layout(paper):
    paper.end((0, 8), "booster or controller").wire((0, 8), (2, 8), (2, 5)).joins((2, 8))
    paper.box((0.2, 3.6), (3.8, 5), "power sensor")
    paper.wire((2, 3.6), (2, -0.4)).joins((2, -0.4))
    paper.part("contact", (2, 8), (5, 8), "K, on a Pi")
    paper.part("contact", (5, 8), (8, 8), "feed.main")
    paper.wire((8, 8), (20, 8)).joins((8, 8))
    for x in (8, 20):
        paper.wire((x, 8), (x, 7.2))
        paper.box((x - 1.5, 5.8), (x + 1.5, 7.2), "detector")
        paper.wire((x, 5.8), (x, 1)).joins((x, 1))
    paper.part("contact", (8, 4.4), (14, 4.4), "feed.B")
    paper.part("resistor", (8, 2.4), (14, 2.4), "R1 2.2k")
    paper.wire((14, 4.4), (14, 1)).joins((8, 4.4), (8, 2.4), (14, 2.4), (14, 1))
    _rails(paper, 1, (4, 12, "track.west"), (12, 17, "stop section"), (17, 23, "track.rail"))
    paper.say((17, 1.7), "signal B")
    paper.end((0, -0.4), "booster or controller").wire((0, -0.4), (22.8, -0.4))
    paper.say((12, -0.9), "common rail")


def two_feeds(paper):
    paper.end((0, 5), "detector").wire((0, 5), (1, 5), (1, 0)).joins((1, 5), (1, 2.5))
    paper.part("contact", (1, 5), (7, 5), "feed.track.bank")
    paper.part("contact", (7, 5), (14, 5), "feed.lantern")
    paper.part("resistor", (1, 2.5), (7, 2.5), "R1 2.2k")
    paper.wire((7, 5), (7, 2.5), (8, 2.5)).joins((7, 5), (7, 2.5))
    paper.end((8, 2.5), "rest of the section", "right")
    paper.part("resistor", (1, 0), (7, 0), "R1 2.2k")
    paper.wire((7, 0), (14, 0), (14, 5), (15, 5)).joins((14, 5))
    paper.end((15, 5), "stop section", "right")


def two_rail(paper):
    paper.end((0, 3), "feed.main").wire((0, 3), (2, 3))
    paper.box((2, 2.3), (5, 3.7), "detector")
    paper.wire((5, 3), (8, 3), (8, 1)).joins((8, 1))
    _rails(paper, 1, (0, 5, "gapped rail"), (5, 11, "the isolated rail"), (11, 16, ""))
    _rails(paper, -0.4, (0, 16, "common rail"))


def three_rail(paper):
    paper.end((0, 7), "12 V +")
    paper.part("resistor", (0, 7), (8, 7), "R6 2.2k")
    paper.part("resistor", (8, 7), (8, 4), "R7 330R")
    paper.wire((8, 4), (8, 2.8)).joins((8, 7), (8, 4), (8, 2.8))
    for y, name in ((7, "a"), (4, "b")):
        paper.wire((8, y), (12, y))
        paper.end((12, y), name, "right")
    _rails(paper, 2.8, (0, 5, "outer rail"), (5, 11, "the isolated length"), (11, 16, ""))
    _rails(paper, 1.4, (0, 16, "centre rail, with the feeds"))
    paper.end((0, 0), "12 V minus").wire((0, 0), (15.8, 0))
    paper.say((8, -0.5), "outer rail, common")


def drawn():
    """Gives each picture's file name and its SVG."""
    on_the_sheet = [circuit.draw for circuit in (circuits.REVERSING, *circuits.BY_PART.values())]
    for draw in (layout, two_feeds, two_rail, three_rail, *on_the_sheet):
        paper = Schematic()
        draw(paper)
        picture = paper.as_svg()
        left, top, width, height = picture.get("viewBox").split()
        # Black lines need white paper under them where the manual is shown on a dark page.
        picture.insert(0, ElementTree.Element("rect", x=left, y=top, width=width, height=height, fill="white"))
        picture.set("xmlns", "http://www.w3.org/2000/svg")
        picture.set("width", f"{float(width) * _ENLARGED:.0f}")
        picture.set("height", f"{float(height) * _ENLARGED:.0f}")
        yield f"{draw.__name__.replace('_', '-')}.svg", ElementTree.tostring(picture, encoding="unicode") + "\n"


def write():
    for name, picture in drawn():
        (FOLDER / name).write_text(picture)
