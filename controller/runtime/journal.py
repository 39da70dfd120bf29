"""Saves the state and a log of who did what, on a thread of its own."""

import json
import queue
import sqlite3
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from controller.files.problems import InputError, Problem
from controller.interlocking.conditions import Values
from controller.interlocking.model import Role, Text
from controller.runtime import journal_file, saved_state
from controller.runtime.field_notes import FieldNotes
from controller.runtime.journal_file import DamagedError, Entry, KeptReplay, digest
from controller.station.station import Station

MOST_LOG_LINES = 10_000
MOST_REPLAYS = 20
_MOST_NAMED = 12  # of the things that could not be kept; the log has them all
_DAMAGED = Text(
    "The saved state is damaged, so everything starts at rest. Check the layout, then resume.",
    "De bewaarde toestand is beschadigd; alles begint in rust. Controleer de baan en hervat.",
)
_NOT_KEPT = Text(
    "The station or its wiring was changed, and not all of the saved state could be kept: {}. "
    "Check the layout, then resume.",
    "Het station of de bedrading is gewijzigd, en niet alles van de bewaarde toestand is behouden: {}. "
    "Controleer de baan en hervat.",
)
_MORE = Text("and {} more, which the log lists", "en nog {}, die in het logboek staan")
_OLD_FILE = Text("{} The old file is {}.", "{} Het oude bestand is {}.")

Done = Callable[[str | None], None]


class _Save(NamedTuple):
    """A state that waits for the writing thread."""

    number: int
    state: Values
    done: Done


def state_folder(wiring: Path) -> Path:
    """Where the journal of a real layout is kept, unless the user names a folder."""
    return wiring.with_suffix(".state")


class Journal:
    """The saved state and the log of one running station."""

    def __init__(self, folder: Path, station: Station, on_loop: Callable[[Callable[[], None]], object]) -> None:
        """`on_loop` runs a function on the control loop, from any thread."""
        self.warning: Text | None = None
        self.notes = FieldNotes()
        self._path, self._on_loop = folder / journal_file.FILE, on_loop
        self._kept = {name for name, each in station.model.variables.items() if each.role is Role.STATE}
        settings = station.spec.model_dump(exclude_defaults=True, exclude={"dutch"})  # a translation changes no lock
        self._station = digest(json.dumps(settings, sort_keys=True))
        self._meanings = saved_state.meanings(station)
        self._work: queue.SimpleQueue[Entry | KeptReplay | _Save | None] = queue.SimpleQueue()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._lock = journal_file.lock(folder)
            self.stored = self._restore(station)
        except (OSError, sqlite3.Error) as error:
            raise InputError(Problem(f"cannot keep the state here: {error}", str(folder))) from None
        self._db: sqlite3.Connection | None = None
        with suppress(sqlite3.Error):  # on a full disk the first save tries again, and raises the alarm
            self._connection()
        self._sections: Values | None = None
        self._asked = self._written = 0
        self._thread = threading.Thread(target=self._write, name="journal", daemon=True)
        self._thread.start()

    def save(
        self,
        values: Values,
        changed: Collection[str],
        sections: Values,
        done: Done,
        notes: Callable[[], FieldNotes] = FieldNotes,
    ) -> bool:
        """Says whether there is something unsaved. If so, `done` is called once there is not, or on an error.

        `sections` is what is known of the occupancy. While a board is silent, `values` has them all occupied.
        """
        if sections is not self._sections or not self._kept.isdisjoint(changed):
            self._sections = sections
            self._asked += 1
            state = {name: values[name] for name in self._kept} | dict(sections) | notes().as_values()
            self._work.put(_Save(self._asked, state, done))
        return self._written < self._asked

    def outdate(self) -> None:
        """The notes have changed, so the next `save` must write even if nothing else has."""
        self._sections = None

    def log(self, who: str, what: str, outcome: str) -> None:
        if self._work.qsize() < MOST_LOG_LINES:
            self._work.put(Entry(time.time(), _storable(who), _storable(what), _storable(outcome)))

    def keep_replay(self, fault: str, scenario: str) -> None:
        if self._work.qsize() < MOST_LOG_LINES:
            self._work.put(KeptReplay(time.time(), _storable(fault), _storable(scenario)))

    def close(self) -> None:
        self._work.put(None)
        self._thread.join(timeout=5)
        self._lock.close()

    def _restore(self, station: Station) -> dict[str, str]:
        try:
            saved = journal_file.read_state(self._path)
        except DamagedError:
            self.warning = _OLD_FILE.format(_DAMAGED, str(journal_file.set_aside(self._path)))
            return {}
        self.notes, values = FieldNotes.split_off(saved.values)
        is_edited = saved.station not in ("", self._station)
        match = saved_state.match(station, values, saved.meanings, is_edited)
        if match.losses:
            for loss in match.losses:
                self.log("controller", "not kept", loss.en)
            more = len(match.losses) - _MOST_NAMED
            named = match.losses[:_MOST_NAMED]
            if more > 0:
                named.append(_MORE.format(str(more)))
            self.warning = _NOT_KEPT.format(Text.joined("; ", named))
            if copy := journal_file.copy_aside(self._path):
                self.warning = _OLD_FILE.format(self.warning, str(copy))
        return match.values

    def _connection(self) -> sqlite3.Connection:
        self._db = self._db or journal_file.open_for_writing(self._path, self._station, self._meanings)
        return self._db

    def _write(self) -> None:
        closed = False
        while not closed:
            batch = [self._work.get()]
            while not self._work.empty():
                batch.append(self._work.get())
            closed = None in batch
            newest = next((item for item in reversed(batch) if isinstance(item, _Save)), None)
            entries = [item for item in batch if isinstance(item, Entry)]
            error = self._commit(newest.state if newest else None, entries)
            if newest and not closed:
                self._on_loop(partial(self._committed, newest.number, newest.done, error))
            if replays := [item for item in batch if isinstance(item, KeptReplay)]:
                self._commit_replays(replays)
        if self._db:
            self._db.close()

    def _commit(self, state: Values | None, entries: list[Entry]) -> str | None:
        try:
            with self._connection() as db:
                if state is not None:
                    saved = json.dumps(state)
                    db.execute("REPLACE INTO state VALUES (1, ?, ?, ?)", (self._station, saved, digest(saved)))
                if entries:
                    db.executemany("INSERT INTO log VALUES (NULL, ?, ?, ?, ?)", entries)
                    db.execute("DELETE FROM log WHERE id <= (SELECT max(id) FROM log) - ?", (MOST_LOG_LINES,))
        except Exception as error:  # whatever it is, this thread must live on, and the control loop must hear of it
            return str(error)
        return None

    def _commit_replays(self, replays: list[KeptReplay]) -> None:
        """A replay is large, and may find no room where the state still does. That must not stop the layout."""
        with suppress(sqlite3.Error), self._connection() as db:
            db.executemany("INSERT INTO replays VALUES (NULL, ?, ?, ?)", replays[-MOST_REPLAYS:])
            db.execute("DELETE FROM replays WHERE id <= (SELECT max(id) FROM replays) - ?", (MOST_REPLAYS,))

    def _committed(self, number: int, done: Done, error: str | None) -> None:
        if error is None:
            self._written = number
        if error is not None or number == self._asked:
            done(error)


def _storable(text: str) -> str:
    """A command can come with half a surrogate pair in it, which SQLite would not take."""
    return text.encode(errors="replace").decode()
