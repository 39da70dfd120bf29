"""`seinhuis sheet`: the locking table and the key chart."""

from collections import defaultdict

from controller.cli.table import table
from controller.station.locks import Lock, locks
from controller.station.station import Station

_HANDLES = ("lever", "krukje", "trekker", "grendel", "knob", "window", "bolt", "kruk", "commutator")


def _cell(entries: list[tuple[str, Lock]], post: str = "") -> str:
    lines = (
        f"{text.removeprefix(f'{post}.')}{'*' * lock.is_conditional} ({lock.need.source})" for text, lock in entries
    )
    return "\n".join(dict.fromkeys(lines))


def locking_table(station: Station) -> None:
    """A row for each handle: what releases it, and what it locks once it is over."""
    variables = station.model.variables
    of_subject, of_other = defaultdict(list), defaultdict(list)
    for lock in locks(station):
        if "unsealed" not in variables[lock.subject].values:
            of_subject[lock.subject].append(lock)
            of_other[lock.other].append(lock)
    for post, title in station.parts.posts.items():
        rows = []
        for name in (
            name for name in station.model.elements if name.removeprefix(f"{post}.").split(".")[0] in _HANDLES
        ):
            if not name.startswith(f"{post}.") or not (of_subject[name] or of_other[name]):
                continue
            back = "normal" if "normal" in variables[name].values else variables[name].rest
            columns: dict[str, list[tuple[str, Lock]]] = defaultdict(list)
            for lock in of_subject[name]:
                if lock.command != f"set {name} {back}":
                    columns["released by"].append((f"{lock.other} {'/'.join(lock.values)}", lock))
            held = [lock for lock in of_other[name] if lock.values == (back,)]
            for lock in held:
                goals = {each.command.split()[-1] for each in held if each.subject == lock.subject}
                both = goals >= {"normal", "reverse"}
                column = (
                    "both"
                    if both
                    else {"reverse": "normal", "normal": "reverse"}.get(lock.command.split()[-1], "other")
                )
                columns[column].append((lock.subject, lock))
            columns["releases"] = [(lock.subject, lock) for lock in of_other[name] if back not in lock.values]
            cells = (_cell(columns[c], post) for c in ("released by", "normal", "reverse", "both", "other", "releases"))
            rows.append([name.removeprefix(f"{post}."), variables[name].rest, *cells])
        if rows:
            headings = [
                "Handle",
                "Rests",
                "Released by",
                "Locks normal",
                "Locks reversed",
                "Locks both ways",
                "Also holds",
            ]
            table(
                f"Locking table of {title}   (* in some cases, or one of several)", [*headings, "Releases"], rows, True
            )


def key_chart(station: Station) -> None:
    """A row for each lock that a key fits."""
    rows, all_locks = [], list(locks(station))
    where = {
        (c.id, c.details["place"]): station.parts.posts[c.post] for c in station.parts.controls if c.kind == "lock"
    }
    for (key, place), post in sorted(where.items(), key=lambda item: item[0][0]):
        leaving = (each for each in all_locks if each.command == f"set {key} hand")
        here = [
            each
            for each in leaving
            if all(leaf.holds({key: place}) for leaf in each.need.when.leaves() if leaf.variable == key)
        ]
        frees = [(each.subject, each) for each in all_locks if each.other == key and each.values == (place,)]
        rests = " (at rest)" * (station.model.variables[key].rest == place)
        needs = _cell([(f"{each.other} {'/'.join(each.values)}", each) for each in here])
        rows.append([key, f"{place}{rests}", post, _cell(frees), needs])
    if rows:
        table("Key chart", ["Key", "Lock", "At", "There it frees", "It comes out with"], rows, ruled=True)
