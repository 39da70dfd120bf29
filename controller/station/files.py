"""Finds and reads station files."""

from pathlib import Path

from controller.files.document import read_document
from controller.files.problems import InputError, unknown
from controller.files.schema import validate
from controller.station.schema import StationSpec
from controller.station.station import Station, compile_station

LAYOUTS = Path(__file__).resolve().parents[2] / "layouts"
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


def read_spec(station: str) -> StationSpec:
    return validate(StationSpec, read_document(find(station)))


def load(station: str) -> Station:
    return compile_station(read_spec(station))
