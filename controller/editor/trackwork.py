"""Lays, moves and erases track. A fork becomes a point, and what stood on track that has gone goes with it."""

import contextlib
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from controller.editor import joints, references
from controller.editor.sketch import FREE_STANDING, PLACED, CannotError, Line, Sketch, is_joint, is_plain_track, node_of
from controller.track.geometry import Node, contacts, distance
from controller.track.joins import sides

_MOST_AT_A_NODE = 4


def _standing(sketch: Sketch) -> dict[tuple[str, str], int]:
    """Returns, by table and name, each thing that stands where it should, and how many tracks meet there."""
    legs = sketch.legs()
    found = {}
    for table in ("signals", "points", "derailers", "neighbours"):
        for name, at in sketch.placed(table).items():
            here = legs.get(at, [])
            is_right = {
                "signals": is_joint(here) and sketch.entry(table, name).get("kind") not in FREE_STANDING,
                "points": len(here) > 2,
                "derailers": is_plain_track(here),
                "neighbours": len(here) == 1,
            }[table]
            if is_right:
                found[table, name] = len(here)
    return found


def _crowded(sketch: Sketch) -> int:
    """Counts the places where too many tracks meet."""
    return sum(len(legs) > _MOST_AT_A_NODE for legs in sketch.legs().values())


@contextlib.contextmanager
def tidied(sketch: Sketch) -> Iterator[None]:
    """Wraps a change to the track. Afterwards, what has lost its place is erased, and each new fork gets a point."""
    before = _standing(sketch)
    crowded = _crowded(sketch)
    yield
    if _crowded(sketch) > crowded:
        raise CannotError("At most four tracks meet in one place.", "Er komen hoogstens vier sporen op één plek samen.")
    _erase_stranded(sketch, before)
    _add_points(sketch)


def _erase_stranded(sketch: Sketch, before: dict[tuple[str, str], int]) -> None:
    after = _standing(sketch)
    for (table, name), tracks in before.items():
        if name not in sketch.entries(table):  # the edit itself has erased or renamed it
            continue
        if (table, name) not in after and sketch.entry(table, name).get("kind") not in FREE_STANDING:
            del sketch.table(table)[name]
            references.refer_instead(sketch, table, name, None)
        elif after.get((table, name), tracks) != tracks:  # it has become another kind of point
            sketch.table(table)[name] = {"at": sketch.entry(table, name)["at"]}


def _add_points(sketch: Sketch) -> None:
    taken = set(sketch.placed("points").values())
    for node, legs in sorted(sketch.legs().items()):
        if len(legs) not in (3, _MOST_AT_A_NODE):
            continue
        toe_side, _ = sides(node, [leg.far for leg in legs])
        is_fork = len(toe_side) == 1
        if is_fork and node not in taken and len({leg.section for leg in legs}) == 1:
            sketch.table("points")[sketch.free_name(("points", "signals", "derailers"))] = {"at": node}


def lay(sketch: Sketch, line: Line) -> None:
    if len(set(line)) < max(len(line), 2):
        raise CannotError("Drag from where the track begins to where it ends.", "Sleep van het begin naar het eind.")
    for old in sketch.segments():
        is_on_a_bend = any(distance(bend, old.ends) < joints.ON_THE_TRACK for bend in line[1:-1])
        if is_on_a_bend or any(len(contacts(new, old.ends)) > 1 for new in pairwise(line)):
            raise CannotError("There is track there already.", "Daar ligt al spoor.")
    for end in (line[0], line[-1]):
        joints.list_position(sketch, end)
    first, last = (sketch.legs().get(end, []) for end in (line[0], line[-1]))
    if is_joint(first) or is_joint(last):
        raise CannotError(
            "A point cannot lie on a joint. Begin a little beside it.",
            "Een wissel kan niet op een las liggen. Begin er iets naast.",
        )
    if min(len(first), len(last)) > 1 and first[0].section != last[0].section:  # a crossover, with its joint half way
        middle = joints.along(line, joints.length_of(line) / 2)
        whole = joints.with_position(line, middle)
        _add(sketch, first[0].section, whole[: whole.index(middle) + 1])
        _add(sketch, last[0].section, whole[whole.index(middle) :])
        return
    owner = max(first, last, key=len)
    _add(sketch, owner[0].section if owner else sketch.free_name(("track",)), line)
    _move_neighbour_along(sketch, line)


def _move_neighbour_along(sketch: Sketch, line: Line) -> None:
    """Keeps a neighbour at the end of its track, if the new line has made that longer."""
    for old_end, new_end in ((line[0], line[-1]), (line[-1], line[0])):
        names = sketch.names_at("neighbours", old_end)
        if names and len(sketch.legs()[new_end]) == 1:
            sketch.entry("neighbours", names[0])["at"] = new_end
            return


def _add(sketch: Sketch, section: str, line: Line) -> None:
    if len(line) < 2:
        raise CannotError("That is too short for a crossover.", "Dat is te kort voor een overloop.")
    lines = sketch.sections().get(section, [])
    joints.extend(lines, list(line))
    sketch.put_lines(section, lines)


def erase(sketch: Sketch, ends: tuple[Node, Node]) -> None:
    section = next((each.section for each in sketch.segments() if set(each.ends) == set(ends)), None)
    if section is None:
        raise CannotError("That track is no longer there.", "Dat spoor is er niet meer.")
    left = []
    for line in sketch.sections()[section]:
        place = next((place for place, each in enumerate(pairwise(line), 1) if set(each) == set(ends)), len(line))
        left += [part for part in (line[:place], line[place:]) if len(part) > 1]
    if left:
        sketch.put_lines(section, left)
        joints.divide(sketch, section, ())
    else:
        references.erase_section(sketch, section)


def move(sketch: Sketch, moves: Annotated[list[tuple[Node, Node]], Field(min_length=1)]) -> None:
    """Moves each position to its new place, with all that stands on it. An end that is dropped on track joins that."""
    legs = sketch.legs()
    old, new = moves[0]
    is_one_end = len(moves) == 1 and len(legs.get(old, ())) == 1
    other_track = (each.ends for each in sketch.segments() if old not in each.ends)
    if is_one_end and any(distance(new, ends) < joints.ON_THE_TRACK for ends in other_track):
        [leg] = legs[old]
        erase(sketch, (leg.far, old))
        lay(sketch, [leg.far, new])
        return
    places = dict(moves)
    if any(place in legs and place not in places for place in places.values()):
        raise CannotError("There is track there already.", "Daar ligt al spoor.")
    for section, lines in sketch.sections().items():
        if any(node in places for line in lines for node in line):
            sketch.put_lines(section, [[places.get(node, node) for node in line] for line in lines])
    for table in PLACED:
        for entry in sketch.entries(table).values():
            for setting in ("at", "arrives_at"):
                if (node := node_of(entry.get(setting))) in places:
                    entry[setting] = places[node]
