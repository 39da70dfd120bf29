"""Puts signals, derailers, neighbours, bridges and roads on the drawing, and changes their settings."""

import math
import re
from typing import Literal

from controller.editor import joints, references
from controller.editor.sketch import FREE_STANDING, ROADS, CannotError, Entry, Sketch, is_plain_track
from controller.signalling.parts import USUAL_POST
from controller.track.elements import Way
from controller.track.geometry import Node

_HALF_A_SPAN = 6.0
_ROAD_REACH = 10  # how far a road runs to either side of its position
_ROAD_WIDTH = 4
# The settings that the page may change, each with the value that it has when the file leaves it out.
SETTINGS: dict[str, dict[str, str | None]] = {
    "station": {"name": None, "flank_protection": "false", "overlaps": "false"},
    "track": {"platform": "false", "hidden": "false", "reversing": "false"},
    "signals": {"kind": "home", "faces": None, "side": "above", "calling_on": "false", "of": ""},
    "points": {"normal": "straight", "curve": "above", "motors": "2"},
    "derailers": {},
    "neighbours": {"name": None},
    "bridges": {"water": ""},
    "crossings": {"kind": None},
    "barriers": {"name": "", "interlocked": "false"},
}


def add_signal(sketch: Sketch, at: Node, faces: Way) -> None:
    """Puts a signal at a joint, which is cut if there is none."""
    if sketch.has_signal(at, faces):
        raise CannotError("A signal faces that way here already.", "Hier staat al een sein voor die richting.")
    joints.cut(sketch, at)
    side = {"side": "below"} if faces == "east" else {}
    kinds = [signal.get("kind", "home") for signal in sketch.entries("signals").values()]
    kind = {"kind": "light"} if kinds.count("light") > kinds.count("home") else {}
    sketch.table("signals")[sketch.free_letter()] = {"at": at, "faces": faces, **kind, **side}


def add_derailer(sketch: Sketch, at: Node) -> None:
    _check_place(sketch, "derailers", at)
    sketch.table("derailers")[sketch.free_name(("derailers", "signals", "points"), "St")] = {"at": at}


def add_neighbour(sketch: Sketch, at: Node) -> None:
    _check_place(sketch, "neighbours", at)
    [leg] = sketch.legs()[at]
    stem = "West" if at[0] < leg.far[0] else "East"
    name = sketch.free_name(("neighbours", "signals", "posts"), stem, bare_first=True)
    sketch.table("neighbours")[name] = {"name": name, "at": at}


def add_bridge(sketch: Sketch, at: Node) -> None:
    """Adds a bridge, whose span becomes a section of its own. A lever in the first post frees it."""
    joints.nearest_section(sketch, at)  # refuses a position off the track
    joints.list_position(sketch, at)
    legs = sketch.legs()
    if not is_plain_track(legs[at]):
        raise CannotError(
            "A bridge goes on plain track, away from a joint.", "Een brug komt in gewoon spoor, niet op een las."
        )
    for line in [joints.stretch(legs, at, leg.far) for leg in legs[at]]:
        if joints.length_of(line) > 1.5 * _HALF_A_SPAN:
            joints.cut(sketch, joints.along(line, _HALF_A_SPAN))
    post = _first_post(sketch)
    name = sketch.free_name(("bridges",), "bridge", bare_first=True)
    sketch.entry("posts", post).setdefault("levers", {})[name] = {}
    sketch.table("bridges")[name] = {"section": sketch.legs()[at][0].section, "post": post, "lever": f"lever.{name}"}


def add_road(sketch: Sketch, at: Node, kind: Literal["aki", "ahob", "barriers"]) -> None:
    """Adds a road, which crosses every track that runs close by."""
    nearest = joints.nearest_section(sketch, at)
    x, y = at
    crossed = []
    for section, (x0, y0), (x1, y1) in sketch.segments():
        is_close = min(x0, x1) <= x <= max(x0, x1) and min(abs(y0 - y), abs(y1 - y)) < _ROAD_REACH
        if is_close and section not in crossed:
            crossed.append(section)
    for table in ROADS:
        for other_x, other_y in sketch.placed(table).values():
            if abs(other_x - x) < _ROAD_WIDTH and abs(other_y - y) < _ROAD_REACH:
                raise CannotError("A road crosses here already.", "Hier ligt al een overweg.")
    road: Entry = {"at": at, "section": crossed or [nearest]}
    if kind == "barriers":
        name = sketch.free_name(("barriers",), "barriers.")
        sketch.table("barriers")[name] = {"post": _first_post(sketch), **road, "interlocked": True}
    else:
        sketch.table("crossings")[sketch.free_name(("crossings",))] = {"kind": kind, **road}


def move(sketch: Sketch, table: str, name: str, to: Node) -> None:
    entry = sketch.entry(table, name)
    if table == "signals" and entry.get("kind") not in FREE_STANDING and "guards" not in entry:
        joints.cut(sketch, to)
    elif table in ("derailers", "neighbours"):
        _check_place(sketch, table, to)
    elif table in ROADS and len(references.listed(entry.get("section"))) == 1:
        entry["section"] = joints.nearest_section(sketch, to)
    entry["at"] = to


def erase(sketch: Sketch, table: str, name: str) -> None:
    sketch.entry(table, name)  # refuses a name that is gone
    if table == "bridges":
        references.erase_bridge(sketch, name)
    elif table in ("points", "track", "posts"):
        raise CannotError("Erase one of its tracks.", "Wis een van zijn sporen.")
    else:
        del sketch.table(table)[name]
        references.refer_instead(sketch, table, name, None)


def change(sketch: Sketch, table: str, name: str, setting: str, value: str) -> None:
    if setting not in SETTINGS.get(table, {}):
        raise CannotError("That is changed in the file.", "Dat wijzig je in het bestand.")
    entry = sketch.tables if table == "station" else sketch.entry(table, name)
    if not value.strip() and SETTINGS[table][setting] is None:
        raise CannotError("That cannot be empty.", "Dat mag niet leeg zijn.")
    entry[setting] = value
    if value == SETTINGS[table][setting]:
        del entry[setting]
    if (table, setting) == ("signals", "kind"):
        if value not in ("home", "light"):
            entry.pop("calling_on", None)
        if value not in ("distant", "group"):
            entry.pop("of", None)
        elif "of" not in entry:
            entry["of"] = _home_signal_for(sketch, name)


def _home_signal_for(sketch: Sketch, distant: str) -> str:
    """Returns the nearest semaphore that faces the same way as this distant."""
    places, signals = sketch.placed("signals"), sketch.entries("signals")
    alike = (name for name in places if signals[name].get("faces") == signals[distant].get("faces"))
    homes = [name for name in alike if signals[name].get("kind", "home") == "home"]
    if not homes:
        raise CannotError(
            "A distant announces a semaphore, so put one down first.",
            "Een voorsein kondigt een armsein aan; zet dat eerst neer.",
        )
    return min(homes, key=lambda name: math.dist(places[name], places.get(distant, (0, 0))))


def rename(sketch: Sketch, table: str, name: str, to: str) -> None:
    sketch.entry(table, name)  # refuses a name that is gone
    if table not in references.PREFIXES or not re.fullmatch(r"\w[\w./-]{0,63}", to):
        raise CannotError(
            "A name has letters, digits and . / - _, without spaces.",
            "Een naam heeft letters, cijfers en . / - _, zonder spaties.",
        )
    if to in sketch.table(table):
        raise CannotError(f"'{to}' is taken.", f"'{to}' is al in gebruik.")
    sketch.tables[table] = references.renamed(sketch.table(table), name, to)
    references.refer_instead(sketch, table, name, to)


def working_of(sketch: Sketch) -> str:
    """Says how the station is worked: by 'levers', by a 'panel', or by locking that is 'written' in its file.

    The editor leaves written locking alone.
    """
    is_derived = any(post.get("locking") == "derived" for post in sketch.entries("posts").values())
    if "relay_panel" in sketch.tables:
        return "written" if is_derived or sketch.tables["relay_panel"] else "panel"
    return "levers" if is_derived else "written"


def work_with(sketch: Sketch, working: Literal["levers", "panel"]) -> None:
    if working_of(sketch) == "written":
        raise CannotError(
            "This station's locking is written in its file.", "De koppeling van dit station staat in het bestand."
        )
    sketch.tables.pop("relay_panel", None)
    for post in sketch.entries("posts").values():
        post.pop("locking", None)
    if working == "panel":
        sketch.tables["relay_panel"] = {}
    else:
        sketch.entry("posts", _first_post(sketch))["locking"] = "derived"


def _first_post(sketch: Sketch) -> str:
    if not sketch.entries("posts"):
        sketch.table("posts")["T"] = {"name": USUAL_POST.en, "locking": "derived"}
    return next(iter(sketch.entries("posts")))


def _check_place(sketch: Sketch, table: str, at: Node) -> None:
    legs = sketch.legs()[at] if joints.list_position(sketch, at) else []
    if sketch.names_at(table, at):
        raise CannotError("There is one here already.", "Hier staat er al een.")
    if table == "neighbours" and len(legs) != 1:
        raise CannotError(
            "A neighbour lies at an end of the track.", "Een buurstation ligt aan een eind van het spoor."
        )
    if table == "derailers" and not is_plain_track(legs):
        raise CannotError(
            "A derailer goes on plain track, away from a joint.",
            "Een ontspoorblok komt in gewoon spoor, niet op een las.",
        )
