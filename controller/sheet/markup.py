"""Builds HTML and SVG. Text only ever goes in as text."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from controller.track.geometry import Node


def tag(name: str, content: str | Iterable[Element] = (), kind: str = "", **attributes: object) -> Element:
    """Builds an element, with `kind` as its class."""
    spelt = {key: f"{value:.1f}" if isinstance(value, float) else str(value) for key, value in attributes.items()}
    element = Element(name, spelt | ({"class": kind} if kind else {}))
    if isinstance(content, str):
        element.text = content
    else:
        element.extend(content)
    return element


def line(kind: str, *nodes: Node) -> Element:
    return tag("path", kind=kind, d="M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in nodes))


def label(kind: str, at: Node, words: str) -> Element:
    return tag("text", words, kind, x=at[0], y=at[1])
