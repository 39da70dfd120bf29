"""The files of the folder that is being edited. Every change is saved at once, and can be undone."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from controller.editor import references
from controller.editor.sketch import CannotError, Entry, Sketch
from controller.files.document import REMOVED, Table, Word
from controller.files.parsing import parse_document
from controller.files.problems import InputError, Problem
from controller.files.rewriting import plain, rewritten
from controller.files.saving import encoded_like, save
from controller.files.text import decoded, read_bytes
from controller.station import files
from controller.wiring.written import WrittenWiring

EMPTY = b"""# Drawn with 'seinhuis edit'. You may change this file by hand too; docs/your-own-station.md says how.
version: 1
name: My station
flank_protection: true

track: {}

points: {}

derailers: {}

neighbours: {}

signals: {}

posts:
  T: {name: Signal box, locking: derived}
"""
_MOST_UNDONE = 200


class Contents(NamedTuple):
    """The bytes of the two files, or None for one that is not there."""

    station: bytes | None
    wiring: bytes | None


class Workspace:
    """The station file and the wiring file that are being edited, with their history.

    The files are the truth. They are read again before each change, and an edit made elsewhere is one more step.
    """

    def __init__(self, path: Path) -> None:
        """`path` is a folder, or a station file in one."""
        self.station_file = path if path.is_file() else path / "station.yaml"
        self.wiring_file = self.station_file.with_name("wiring.yaml")
        self.revision = 0
        self.was_changed_elsewhere = False
        self.contents = self._read()
        self.past: list[Contents] = []
        self.future: list[Contents] = []

    def refresh(self) -> None:
        if (found := self._read()) != self.contents:
            self._step_to(found)
            self.was_changed_elsewhere = True

    def sketch(self) -> Sketch:
        """Reads the station, together with all that its file extends."""
        problems: list[Problem] = []
        document = files.read(self.station_file, problems)
        if problems:
            raise InputError(*problems)
        return Sketch(document)

    def edit(self, change: Callable[[Sketch], None], renames: dict[str, str] | None = None) -> None:
        """Makes a change to the station, and saves it. `renames` gives the elements' new names for the wiring."""
        sketch = self.sketch()
        change(sketch)
        data = self.contents.station or b""
        file = str(self.station_file)
        text = decoded(data, file)
        own = parse_document(text, file, [])
        wanted = _own_part(plain(own), self._base(own), plain(sketch.document()))
        changed = rewritten(text, wanted, file)
        station = data if changed == text else encoded_like(data, changed)
        self.write(Contents(station, self._wiring_with(renames or {})))

    def start_from(self, shipped: str | None) -> None:
        if self.contents.station is not None:
            raise CannotError("This folder has a station already.", "In deze map staat al een station.")
        station = files.shipped()[shipped].read_bytes() if shipped else EMPTY
        self.write(self.contents._replace(station=station))

    def write(self, contents: Contents) -> None:
        if contents != self.contents:
            self._save(contents)
            self._step_to(contents)

    def undo(self) -> None:
        self._travel(self.past, self.future)

    def redo(self) -> None:
        self._travel(self.future, self.past)

    def _travel(self, source: list[Contents], behind: list[Contents]) -> None:
        """Goes to the last contents in `source`, and leaves the present ones in `behind`."""
        if source:
            self._save(source[-1])
            behind.append(self.contents)
            self._arrive_at(source.pop())

    def _step_to(self, contents: Contents) -> None:
        self.past = [*self.past[-_MOST_UNDONE:], self.contents]
        self.future = []
        self._arrive_at(contents)

    def _arrive_at(self, contents: Contents) -> None:
        self.contents = contents
        self.was_changed_elsewhere = False
        self.revision += 1

    def _read(self) -> Contents:
        paths = (self.station_file, self.wiring_file)
        return Contents(*(read_bytes(path) if path.exists() else None for path in paths))

    def _save(self, contents: Contents) -> None:
        paths = (self.station_file, self.wiring_file)
        changed = [(path, new) for path, old, new in zip(paths, self.contents, contents, strict=True) if new != old]
        for path, _ in changed:
            if not path.resolve().is_relative_to(path.parent.resolve()):
                raise InputError(Problem("is a link to a file outside this folder, so it is not changed", str(path)))
        for path, data in changed:
            if data is None:
                path.unlink(missing_ok=True)
            else:
                save(path, data)

    def _base(self, own: Table) -> Entry:
        """Returns the station that the file extends, or an empty one."""
        extended = next((value for key, value in own.items() if key.lower() == "extends"), None)
        if not isinstance(extended, Word):
            return {}
        beside = extended if extended in files.shipped() else str(self.station_file.parent / extended)
        return dict(plain(files.read(files.find(beside), [])))

    def _wiring_with(self, renames: dict[str, str]) -> bytes | None:
        if not (renames and self.contents.wiring):
            return self.contents.wiring
        written = WrittenWiring(self.wiring_file, self.contents.wiring)
        for table in [key for key, each in written.tables.items() if key.lower() in ("outputs", "inputs") and each]:
            for old, new in renames.items():
                written.tables[table] = references.renamed(written.table(table), old, new)
        return written.as_bytes()


def _own_part(own: Entry, base: Entry, wanted: Entry) -> Entry:
    """Returns what a file must say to give `wanted` when it is laid over `base`. `own` is what it says now."""
    said: dict[str, Any] = {}
    keys = {**own, **wanted, **base} if base else wanted
    for key in keys:
        if key not in wanted:
            if key.lower() == "extends":
                said[key] = own[key]
            elif key in base:
                said[key] = REMOVED
        elif isinstance(wanted[key], dict) and isinstance(base.get(key), dict):
            own_table = own[key] if isinstance(own.get(key), dict) else {}
            inner = _own_part(own_table, base[key], wanted[key])
            if inner or key in own:
                said[key] = inner
        elif wanted[key] != base.get(key) or own.get(key) == wanted[key]:
            said[key] = wanted[key]
    return said
