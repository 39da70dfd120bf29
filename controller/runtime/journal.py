"""Saves the state and a log of who did what, in SQLite, on a thread of its own."""

import hashlib
import json
import queue
import sqlite3
import threading
import time
from collections.abc import Callable, Collection
from contextlib import closing
from functools import partial
from pathlib import Path

from controller.apparatus.halt import BOARDS_ANSWER
from controller.files.problems import InputError, Problem
from controller.interlocking.conditions import Values
from controller.interlocking.model import Role, Text
from controller.station.station import Station

VERSION = 1
MOST_LOG_LINES = 10_000
_FILE = "journal.sqlite"
_TABLES = f"""
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = FULL;
    PRAGMA wal_autocheckpoint = 100;
    BEGIN;
    CREATE TABLE IF NOT EXISTS state (id INTEGER PRIMARY KEY, station TEXT, saved TEXT, checksum TEXT);
    CREATE TABLE IF NOT EXISTS log (id INTEGER PRIMARY KEY, time REAL, who TEXT, what TEXT, outcome TEXT);
    PRAGMA user_version = {VERSION};
    COMMIT;
"""
_SET_ASIDE = Text(
    "The saved state {}, so everything starts at rest. Check the layout, then resume. The old file is {}.",
    "De bewaarde toestand {}; alles begint in rust. Controleer de baan en hervat. Het oude bestand is {}.",
)
_DAMAGED = Text("is damaged", "is beschadigd")
_OTHER_STATION = Text("belongs to another version of the station file", "hoort bij een ander stationsbestand")

Entry = tuple[float, str, str, str]
Done = Callable[[str | None], None]


class _UnusableError(Exception):
    pass


def state_folder(wiring: Path) -> Path:
    """Where the journal of a real layout is kept, unless the user names a folder."""
    return wiring.with_suffix(".state")


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


class Journal:
    def __init__(self, folder: Path, station: Station, on_loop: Callable[[Callable[[], None]], object]) -> None:
        """`on_loop` runs a function on the control loop, from any thread."""
        self.warning: Text | None = None
        self._path, self._on_loop = folder / _FILE, on_loop
        self._variables = station.model.variables
        self._sections = set(station.plan.sections)
        self._kept = {name for name, each in self._variables.items() if each.role is Role.STATE}
        self._station = _digest(json.dumps(station.spec.model_dump(exclude_defaults=True), sort_keys=True))
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._lock = _lock(folder)
            self.stored = self._open()
        except (OSError, sqlite3.Error) as error:
            raise InputError(Problem(f"cannot keep the state here: {error}", str(folder))) from None
        self._latest = dict(self.stored)
        self._asked = self._written = 0
        self._work: queue.SimpleQueue[Entry | tuple[int, Values, Done] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._write, name="journal", daemon=True)
        self._thread.start()

    def save(self, values: Values, changed: Collection[str], done: Done) -> bool:
        """Says whether there is something unsaved. If so, `done` is called once there is not, or on an error."""
        # A section that cannot be read keeps what was last known of it.
        names = self._kept | self._sections if BOARDS_ANSWER.holds(values) else self._kept
        if not names.isdisjoint(changed):
            self._latest = self._latest | {name: values[name] for name in names}
            self._asked += 1
            self._work.put((self._asked, self._latest, done))
        return self._written < self._asked

    def log(self, who: str, what: str, outcome: str) -> None:
        if self._work.qsize() < MOST_LOG_LINES:
            self._work.put((time.time(), who, what, outcome))

    def close(self) -> None:
        self._work.put(None)
        self._thread.join(timeout=5)
        self._lock.close()

    def _open(self) -> dict[str, str]:
        try:
            stored = self._read() if self._path.exists() else {}
        except _UnusableError as reason:
            stored = {}
            aside = self._path.with_name(f"journal-{time.strftime('%Y%m%d-%H%M%S')}-{time.time_ns() % 1000}.sqlite")
            for suffix in ("", "-wal", "-shm"):
                if (old := Path(f"{self._path}{suffix}")).exists():
                    old.rename(f"{aside}{suffix}")
            self.warning = _SET_ASIDE.format(reason.args[0], str(aside))
        self._db = sqlite3.connect(self._path, check_same_thread=False)
        self._db.executescript(_TABLES)
        return stored

    def _read(self) -> dict[str, str]:
        try:
            with closing(sqlite3.connect(self._path)) as db:
                version = db.execute("PRAGMA user_version").fetchone()[0]
                if version > VERSION:
                    raise InputError(Problem("was saved by a newer seinhuis", str(self._path)))
                sound = db.execute("PRAGMA quick_check").fetchone()[0] == "ok"
                row = db.execute("SELECT station, saved, checksum FROM state").fetchone()
        except (sqlite3.DatabaseError, UnicodeDecodeError):
            raise _UnusableError(_DAMAGED) from None
        if not sound or (row and _digest(str(row[1])) != row[2]):
            raise _UnusableError(_DAMAGED)
        if row and row[0] != self._station:
            raise _UnusableError(_OTHER_STATION)
        saved: dict[str, str] = json.loads(row[1]) if row else {}
        known = self._variables
        return {name: value for name, value in saved.items() if name in known and value in known[name].values}

    def _write(self) -> None:
        closed = False
        while not closed:
            batch = [self._work.get()]
            while not self._work.empty():
                batch.append(self._work.get())
            closed = None in batch
            states = [item for item in batch if item and len(item) == 3]
            entries = [item for item in batch if item and len(item) == 4]
            error = self._commit(states[-1][1] if states else None, entries)
            if states and not closed:
                self._on_loop(partial(self._committed, states[-1][0], states[-1][2], error))
        self._db.close()

    def _commit(self, state: Values | None, entries: list[Entry]) -> str | None:
        try:
            with self._db:
                if state is not None:
                    saved = json.dumps(state)
                    self._db.execute("REPLACE INTO state VALUES (1, ?, ?, ?)", (self._station, saved, _digest(saved)))
                if entries:
                    self._db.executemany("INSERT INTO log VALUES (NULL, ?, ?, ?, ?)", entries)
                    self._db.execute("DELETE FROM log WHERE id <= (SELECT max(id) FROM log) - ?", (MOST_LOG_LINES,))
        except sqlite3.Error as error:
            return str(error)
        return None

    def _committed(self, number: int, done: Done, error: str | None) -> None:
        if error is None:
            self._written = number
        if error is not None or number == self._asked:
            done(error)


def _lock(folder: Path) -> sqlite3.Connection:
    """SQLite's own file lock works on every system, and ends with the process however that ends."""
    lock = sqlite3.connect(folder / "lock", timeout=0, isolation_level=None)
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        lock.close()
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        raise InputError(Problem("another seinhuis is running on this state", str(folder))) from None
    return lock


def read_log(folder: Path, last: int) -> list[Entry]:
    path = folder / _FILE
    if not path.exists():
        raise InputError(Problem("holds no journal; name the folder with --state or --wiring", str(folder)))
    try:
        with closing(sqlite3.connect(path)) as db:
            rows = db.execute("SELECT time, who, what, outcome FROM log ORDER BY id DESC LIMIT ?", (last,))
            return rows.fetchall()[::-1]
    except sqlite3.Error as error:
        raise InputError(Problem(f"cannot be read: {error}", str(path))) from None
