"""The journal's SQLite file: its tables, and telling a damaged one from one that cannot be written just now."""

import hashlib
import json
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from controller.files.problems import InputError, Problem
from controller.interlocking.conditions import Values
from controller.runtime.saved_state import Meaning

VERSION = 1
FILE = "journal.sqlite"
# The first release has no tables `meanings` and `replays`, and does not mind them.
_TABLES = f"""
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = FULL;
    PRAGMA wal_autocheckpoint = 100;
    BEGIN;
    CREATE TABLE IF NOT EXISTS state (id INTEGER PRIMARY KEY, station TEXT, saved TEXT, checksum TEXT);
    CREATE TABLE IF NOT EXISTS log (id INTEGER PRIMARY KEY, time REAL, who TEXT, what TEXT, outcome TEXT);
    CREATE TABLE IF NOT EXISTS meanings (station TEXT PRIMARY KEY, meant TEXT, checksum TEXT);
    CREATE TABLE IF NOT EXISTS replays (id INTEGER PRIMARY KEY, time REAL, fault TEXT, scenario TEXT);
    PRAGMA user_version = {VERSION};
    COMMIT;
"""
# SQLite gives its plain error for a table that is missing. Any other code blames the disk or the folder.
_SIGNS_OF_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


class Entry(NamedTuple):
    """One line of the log."""

    time: float
    who: str
    what: str
    outcome: str


class KeptReplay(NamedTuple):
    """The scenario of the minutes before one fault."""

    time: float
    fault: str
    scenario: str


class DamagedError(Exception):
    """The file holds something other than what was written to it."""


@dataclass(frozen=True)
class Saved:
    """A state as it stands in the file."""

    station: str = ""  # a digest of the station file's settings
    values: Values = field(default_factory=dict)
    meanings: dict[str, Meaning] = field(default_factory=dict)


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def read_state(path: Path, beside_a_writer: bool = False) -> Saved:
    if not path.exists():
        return Saved()
    try:
        with closing(sqlite3.connect(path)) as db:
            if not beside_a_writer:  # it then needs no shared-memory file, and so no room on the disk
                db.execute("PRAGMA locking_mode = EXCLUSIVE")
            if db.execute("PRAGMA user_version").fetchone()[0] > VERSION:
                raise InputError(Problem("was saved by a newer seinhuis", str(path)))
            if db.execute("PRAGMA quick_check").fetchone()[0] != "ok":
                raise DamagedError
            row = db.execute("SELECT station, saved, checksum FROM state").fetchone()
            if not row:
                return Saved()
            station, state, checksum = row
            meanings = _read_meanings(db, station)
    except UnicodeDecodeError:
        raise DamagedError from None
    except sqlite3.DatabaseError as error:
        if getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF in _SIGNS_OF_DAMAGE:
            raise DamagedError from None
        raise
    if digest(str(state)) != checksum:
        raise DamagedError
    return Saved(station, json.loads(state), meanings)


def _read_meanings(db: sqlite3.Connection, station: str) -> dict[str, Meaning]:
    """A state can be matched without its meanings, so missing or damaged ones are passed over."""
    if not _has_table(db, "meanings"):
        return {}
    row = db.execute("SELECT meant, checksum FROM meanings WHERE station = ?", (station,)).fetchone()
    if not row:
        return {}
    meant, checksum = row
    return dict(json.loads(meant)) if digest(str(meant)) == checksum else {}


def open_for_writing(path: Path, station: str, meanings: dict[str, Meaning]) -> sqlite3.Connection:
    db = sqlite3.connect(path, check_same_thread=False)
    try:
        db.executescript(_TABLES)
        with db:  # the meanings of the saved state stay until a newer state has replaced it
            db.execute("DELETE FROM meanings WHERE station NOT IN (SELECT station FROM state)")
            meant = json.dumps(meanings)
            db.execute("REPLACE INTO meanings VALUES (?, ?, ?)", (station, meant, digest(meant)))
    except sqlite3.Error:
        db.close()
        raise
    return db


def set_aside(path: Path) -> Path:
    aside = _name_aside(path)
    for suffix in ("", "-wal", "-shm"):
        if (old := Path(f"{path}{suffix}")).exists():
            old.rename(f"{aside}{suffix}")
    return aside


def copy_aside(path: Path) -> Path | None:
    """Copies the journal to a name of its own. Returns None if the disk has no room for that."""
    aside = _name_aside(path)
    with suppress(sqlite3.Error), closing(sqlite3.connect(path)) as db, closing(sqlite3.connect(aside)) as copy:
        db.backup(copy)
        return aside
    aside.unlink(missing_ok=True)
    return None


def _name_aside(path: Path) -> Path:
    return path.with_name(f"journal-{time.strftime('%Y%m%d-%H%M%S')}-{time.time_ns() % 1000}.sqlite")


def lock(folder: Path) -> sqlite3.Connection:
    """SQLite's own file lock works on every system, and ends with the process however that ends."""
    held = sqlite3.connect(folder / "lock", timeout=0, isolation_level=None)
    try:
        held.execute("PRAGMA journal_mode = OFF")
        held.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        held.close()
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        raise InputError(Problem("another seinhuis is running on this state", str(folder))) from None
    return held


def read_log(folder: Path, last: int, after: Entry | None = None) -> list[Entry]:
    """The last entries. If the log still holds the entry `after`, only those that came after it."""
    with _reading(folder) as db:
        rows = db.execute("SELECT time, who, what, outcome FROM log ORDER BY id DESC LIMIT ?", (last,))
        newest_first = takewhile(lambda entry: entry != after, map(Entry._make, rows))
        return list(newest_first)[::-1]


def read_replays(folder: Path) -> list[KeptReplay]:
    """The replays that are kept, the latest first."""
    with _reading(folder) as db:
        if not _has_table(db, "replays"):
            return []
        return [KeptReplay(*row) for row in db.execute("SELECT time, fault, scenario FROM replays ORDER BY id DESC")]


@contextmanager
def _reading(folder: Path) -> Iterator[sqlite3.Connection]:
    path = folder / FILE
    if not path.exists():
        raise InputError(Problem("holds no journal; name the folder with --state or --wiring", str(folder)))
    try:
        with closing(sqlite3.connect(path)) as db:
            yield db
    except sqlite3.Error as error:
        raise InputError(Problem(f"cannot be read: {error}", str(path))) from None


def _has_table(db: sqlite3.Connection, name: str) -> bool:
    return db.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (name,)).fetchone() is not None
