"""Keeps what refers to a section or a signal in step when that is renamed, cut up or erased."""

from collections.abc import Iterator
from typing import Any

from controller.editor.sketch import ROADS, Entry, Sketch, node_of
from controller.track.geometry import distance

PREFIXES = {"track": "track.", "signals": "signal.", "points": "point.", "derailers": "derailer."}
# The settings that name an entry of each table without its prefix.
_SETTINGS = {
    "track": ("section", "to", "over", "guards", "waits_on"),
    "signals": ("of", "signal", "signals", "calls_on", "early"),
    "points": ("points",),
    "derailers": ("derailers",),
}


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def renamed(table: Entry, old: str, new: str) -> Entry:
    return {new if key == old else key: value for key, value in table.items()}


def _tables_in(part: Any) -> Iterator[Entry]:
    """Yields every table in a part of the document, at any depth. The caller may change each as it comes."""
    if isinstance(part, dict):
        yield part
        part = list(part.values())
    if isinstance(part, list):
        for inner in part:
            yield from _tables_in(inner)


def refer_instead(sketch: Sketch, table: str, old: str, new: str | None) -> None:
    """Makes each mention of `old` name `new`, or with None takes it out. One that is missed shows as a mistake."""
    prefix = PREFIXES.get(table)
    for holder in _tables_in(list(sketch.tables.values())):
        for setting in list(holder):
            if setting in _SETTINGS.get(table, ()):
                _replace(holder, setting, old, new)
            elif prefix:
                _replace(holder, setting, prefix + old, prefix + new if new else None)


def _replace(holder: Entry, setting: str, old: str, new: str | None) -> None:
    """Replaces a name in one setting, which names nothing twice afterwards. A setting that is left empty goes."""
    value = holder[setting]
    if old not in listed(value):
        return
    names = []
    for each in listed(value):
        name = new if each == old else each
        if name and name not in names:
            names.append(name)
    if names:
        holder[setting] = names if isinstance(value, list) else names[0]
    else:
        del holder[setting]


def follow_cut(sketch: Sketch, old: str, pieces: list[str]) -> None:
    """Makes each road over a section that was cut up cross the piece that lies nearest to it."""
    segments = [each for each in sketch.segments() if each.section in pieces]
    for road in (*sketch.entries("crossings").values(), *sketch.entries("barriers").values()):
        at = node_of(road.get("at"))
        sections = listed(road.get("section"))
        if at and old in sections:
            nearest = min(segments, key=lambda each: distance(at, each.ends)).section
            crossed = [nearest if each == old else each for each in sections]
            road["section"] = crossed if isinstance(road["section"], list) else nearest


def erase_bridge(sketch: Sketch, name: str) -> None:
    """Erases a bridge, and its lever too unless that does more."""
    bridge = sketch.table("bridges").pop(name)
    post = sketch.entries("posts").get(str(bridge.get("post")), {})
    lever = str(bridge.get("lever")).removeprefix("lever.")
    levers = post.get("levers")
    if isinstance(levers, dict) and levers.get(lever) == {}:
        del levers[lever]
        if not levers:
            del post["levers"]


def erase_section(sketch: Sketch, section: str) -> None:
    del sketch.table("track")[section]
    refer_instead(sketch, "track", section, None)
    for name in [name for name, bridge in sketch.entries("bridges").items() if "section" not in bridge]:
        erase_bridge(sketch, name)
    for table in ROADS:
        for name in [name for name, road in sketch.entries(table).items() if "section" not in road]:
            del sketch.table(table)[name]
