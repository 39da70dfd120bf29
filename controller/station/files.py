"""Finds and reads station files."""

from pathlib import Path

from controller.files.document import Table, Word, overlay, read_document
from controller.files.problems import InputError, unknown
from controller.files.schema import validate
from controller.station.schema import StationSpec
from controller.station.station import Station, compile_station

LAYOUTS = Path(__file__).resolve().parents[2] / "layouts"
MOST_EXTENDS = 8
_FILE = "station.yaml"


def shipped() -> dict[str, Path]:
    return {path.parent.name: path for path in sorted(LAYOUTS.glob(f"*/{_FILE}"))}


def find(station: str) -> Path:
    """A shipped station's name, a station file, or a folder that holds one."""
    path = Path(station)
    if station in shipped():
        return shipped()[station]
    if path.is_dir():
        return path / _FILE
    if path.exists() or path.suffix or len(path.parts) > 1:
        return path
    raise InputError(unknown("station", station, shipped()))


def name_of(station: str) -> str:
    """What a station is called in MQTT topics: its folder, or its file if that has a name of its own."""
    path = find(station).resolve()
    return path.parent.name if path.name == _FILE else path.stem


def read_spec(station: str) -> StationSpec:
    return validate(StationSpec, _read(find(station), 0))


def _read(path: Path, depth: int) -> Table:
    document = read_document(path)
    base = next((document.pop(key) for key in list(document) if key.lower() == "extends"), None)
    if base is None:
        return document
    if not isinstance(base, Word):
        raise InputError(base.problem("'extends' names one shipped station or one station file"))
    if depth == MOST_EXTENDS:
        raise InputError(base.problem(f"more than {MOST_EXTENDS} files extend each other; is it a circle?"))
    beside = path.parent / base
    if base not in shipped() and not beside.exists():
        raise InputError(base.problem(unknown("station", base, shipped())))
    if "version" not in map(str.lower, document):
        raise InputError(document.problem("'version' is missing"))
    return overlay(_read(find(base if base in shipped() else str(beside)), depth + 1), document)


def load(station: str) -> Station:
    return compile_station(read_spec(station))
