"""The locking table and the key chart."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from controller.interlocking.model import Variable
from controller.sheet.table import Table
from controller.station.locks import Lock, locks
from controller.station.station import Station

_HANDLES = ("lever", "krukje", "trekker", "grendel", "knob", "window", "bolt", "kruk", "commutator")
_COLUMNS = ("Released by", "Locks normal", "Locks reversed", "Locks both ways", "Also holds", "Releases")
_HEADING_BY_REFUSED = {"reverse": "Locks normal", "normal": "Locks reversed"}


class _Line(NamedTuple):
    """One line of a cell: what it names, and the lock that it stands for."""

    text: str
    lock: Lock


def _cell(lines: list[_Line], post: str = "") -> str:
    """Writes each lock with its source. A conditional lock gets a star, or is left out if it also holds always."""
    always = {text for text, lock in lines if not lock.is_conditional}
    written = []
    for text, lock in lines:
        if lock.is_conditional and text in always:
            continue
        star = "*" if lock.is_conditional else ""
        written.append(f"{text.removeprefix(f'{post}.')}{star} ({lock.need.source})")
    return "\n".join(dict.fromkeys(written))


def tables(station: Station) -> list[Table]:
    return [*_locking_tables(station), *_key_chart(station)]


def _locking_tables(station: Station) -> Iterator[Table]:
    """Yields each post's table, with a row for each handle: what releases it, and what it locks once over."""
    variables = station.model.variables
    locks_on, locks_by = defaultdict(list), defaultdict(list)
    for lock in locks(station):
        if "unsealed" not in variables[lock.subject].values:
            locks_on[lock.subject].append(lock)
            locks_by[lock.other].append(lock)
    for post, title in station.parts.posts.items():
        rows = []
        for name, handle in station.model.elements.items():
            short = name.removeprefix(f"{post}.")
            if short != name and short.split(".")[0] in _HANDLES and (locks_on[name] or locks_by[name]):
                columns = _columns(handle, locks_on[name], locks_by[name])
                rows.append([short, handle.rest, *(_cell(columns[heading], post) for heading in _COLUMNS)])
        if rows:
            heading = f"Locking table of {title}   (* in some cases, or one of several)"
            yield Table(heading, ["Handle", "Rests", *_COLUMNS], rows, is_ruled=True)


def _columns(handle: Variable, on_it: list[Lock], by_it: list[Lock]) -> dict[str, list[_Line]]:
    """Sorts the locks on a handle, and those that it puts on others, under the table's headings."""
    back = "normal" if "normal" in handle.values else handle.rest
    columns: dict[str, list[_Line]] = {heading: [] for heading in _COLUMNS}
    columns["Released by"] = [_Line(lock.needed, lock) for lock in on_it if lock.command != f"set {handle.name} {back}"]
    columns["Releases"] = [_Line(lock.subject, lock) for lock in by_it if back not in lock.values]
    held = [lock for lock in by_it if lock.values == (back,)]
    for lock in held:
        refused = {_refused_value(each) for each in held if each.subject == lock.subject}
        if refused >= {"normal", "reverse"}:
            heading = "Locks both ways"
        else:
            heading = _HEADING_BY_REFUSED.get(_refused_value(lock), "Also holds")
        columns[heading].append(_Line(lock.subject, lock))
    return columns


def _refused_value(lock: Lock) -> str:
    return lock.command.split()[-1]


def _key_chart(station: Station) -> Iterator[Table]:
    """Yields the key chart, if there are keys, with a row for each lock that a key fits."""
    all_locks = list(locks(station))
    keyholes = sorted((each for each in station.parts.controls if each.kind == "lock"), key=lambda each: each.id)
    posts = {(each.id, each.details["place"]): station.parts.posts[each.post] for each in keyholes}
    rows = []
    for (key, place), post in posts.items():
        frees = [_Line(lock.subject, lock) for lock in all_locks if lock.other == key and lock.values == (place,)]
        needs = [_Line(lock.needed, lock) for lock in all_locks if _holds_key_in(lock, key, place)]
        is_at_rest = station.model.variables[key].rest == place
        rows.append([key, f"{place} (at rest)" if is_at_rest else place, post, _cell(frees), _cell(needs)])
    if rows:
        yield Table("Key chart", ["Key", "Lock", "At", "There it frees", "It comes out with"], rows, is_ruled=True)


def _holds_key_in(lock: Lock, key: str, place: str) -> bool:
    """Says whether a lock bears on taking this key out of this place."""
    if lock.command != f"set {key} hand":
        return False
    return all(leaf.holds({key: place}) for leaf in lock.need.when.leaves() if leaf.variable == key)
