"""The saved states of released versions, as SQL dumps. Each is named after its station and its format's version."""

import contextlib
import json
import sqlite3

import pytest

from hil_tests.support import ROOT

DUMPS = sorted((ROOT / "hil_tests/saved_states").iterdir())

every_dump = pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: dump.stem)


def station_of(dump):
    return dump.stem.rpartition("-")[0]


def saved_in(journal_file):
    """Reads the state in a journal without the product's help."""
    with contextlib.closing(sqlite3.connect(journal_file)) as db:
        return json.loads(db.execute("SELECT saved FROM state").fetchone()[0])


def restore(dump, folder):
    """Makes the dump the journal of this folder, and gives the state that it holds."""
    journal_file = folder / "journal.sqlite"
    with contextlib.closing(sqlite3.connect(journal_file)) as db:
        db.executescript(dump.read_text())
    return saved_in(journal_file)
