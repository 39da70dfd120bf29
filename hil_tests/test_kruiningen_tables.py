"""Kruiningen's locking, stated a second time as plain tables. What they allow is allowed, and the rest refused."""

import random

import pytest

from hil_tests.support import played

POST_T = {  # krukje: its lever, its keys, its window
    1: ("A3", "6-Ot6", 1),
    2: ("A2", "TII", 3),
    3: ("B1", "5-7 Ok", 4),
    4: ("B3", "5-7 6-Ot6 Ok", 4),
    5: ("C3", "", 5),
    6: ("C2", "", 5),
    7: ("D1", "TI 5-7 8-9 16-St16", 6),
    8: ("D3", "6-Ot6 16-St16", 8),
}
# These pairs of krukjes at post T are never both reversed.
EXCLUSIVE = [(1, 2), (1, 4), (1, 5), (1, 8), (2, 4), (3, 4), (4, 8), (5, 6), (5, 8), (6, 8), (7, 8)]
# krukje: the levers that it needs normal, those that it needs reversed, and the lever or (by number) window it frees
OUTER_POSTS = {
    "I": {
        1: ("1-2", "", "trekdraad"),
        3: ("1-2 3-4", "grendel", 3),
        4: ("1-2", "3-4 grendel", 4),
        5: ("1-2", "", "B1"),
        6: ("", "1-2 3-4", "B3"),
    },
    "II": {
        1: ("11A-12B 12A-13", "", "trekdraad"),
        3: ("12A-13", "grendel", 3),
        4: ("", "11A-12B 12A-13 grendel", 4),
        5: ("11A-12B 12A-13", "", "C2"),
        6: ("12A-13", "11A-12B", "C3"),
    },
}
# Blocking a window frees its partner.
PARTNERS = {
    "T.window.1": "I.window.4",
    "T.window.3": "I.window.3",
    "T.window.6": "II.window.3",
    "T.window.8": "II.window.4",
}
PARTNERS |= {other: one for one, other in PARTNERS.items()}
# Each of these levers moves only while its post's grendel is normal.
GRENDELS = {"I.lever.3-4": "I.lever.grendel", "II.lever.12A-13": "II.lever.grendel"}
# Each of these exit signals clears only while its block window is unused.
BLOCK_WINDOWS = {
    "T.lever.B1": "T.window.4",
    "T.lever.B3": "T.window.4",
    "T.lever.C2": "T.window.5",
    "T.lever.C3": "T.window.5",
}


def implications():
    """Gives the tables as pairs of (element, value). While the first of a pair is so, the second must be."""
    for number, (lever, keys, window) in POST_T.items():
        over = (f"T.krukje.{number}", "reverse")
        for key in keys.split():
            yield over, (f"key.{key}", "frame")
        yield over, (f"T.window.{window}", "free")
        yield (f"T.lever.{lever}", "reverse"), over
    for one, other in EXCLUSIVE:
        yield (f"T.krukje.{one}", "reverse"), (f"T.krukje.{other}", "normal")
    for post, krukjes in OUTER_POSTS.items():
        yield (f"{post}.lever.trekdraad", "normal"), (f"key.T{post}", "lock")
        for number, (normal, reverse, freed) in krukjes.items():
            over = (f"{post}.krukje.{number}", "reverse")
            for lever in normal.split():
                yield over, (f"{post}.lever.{lever}", "normal")
            for lever in reverse.split():
                yield over, (f"{post}.lever.{lever}", "reverse")
            if isinstance(freed, int):
                yield (f"{post}.window.{freed}", "blocked"), over
            else:
                yield (f"{post}.lever.{freed}", "reverse"), over
    for number in (4, 6):
        yield (f"II.krukje.{number}", "reverse"), ("key.11B-10", "frame")


RULES = list(implications())
NAMES = sorted({name for rule in RULES for name, _ in rule} - set(BLOCK_WINDOWS.values()))


def keeps_the_rules(values):
    return all(values[name] != value or values[other] == needed for (name, value), (other, needed) in RULES)


def may_move(name, value, before):
    """Says whether a key or a handle may make this move, apart from the rules on where it ends."""
    if value == before[name]:
        return True
    if (name, value) == ("key.Ok", "lock"):
        return False  # The key gets to Oostdijk only with a train.
    if name.startswith("key"):
        return "hand" in (value, before[name])
    if name in GRENDELS:
        return before[GRENDELS[name]] == "normal"
    if name in BLOCK_WINDOWS and value == "reverse":
        return before[f"{BLOCK_WINDOWS[name]}:used"] == "no"
    return True


@pytest.mark.parametrize("seed", range(3))
def test_long_random_lever_work(seed):
    rng = random.Random(seed)
    emulation = played("kruiningen", "press Kb.unblock", "press Bzl.unblock")
    reached = set()
    for _ in range(12_000):
        before = emulation.controller.values
        name = rng.choice(NAMES)
        if name in PARTNERS:
            command = f"press {name}"
            change = {name: "blocked", PARTNERS[name]: "free"}
            can_move = before[name] == "free"
        else:
            value = rng.choice(["frame", "frame", "hand", "lock"] if name.startswith("key") else ["normal", "reverse"])
            command = f"set {name} {value}"
            change = {name: value}
            can_move = may_move(name, value, before)
        is_allowed = can_move and keeps_the_rules({**before, **change})
        assert (emulation.desk.run(command, "test") is None) == is_allowed, command
        emulation.board.settle()
        if is_allowed:
            reached.update(change.items())
    assert len(reached) > 70
    assert emulation.controller.faults() == []
