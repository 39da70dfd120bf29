"""Finds and reads station files."""

from pathlib import Path

from controller.files.correcting import checked_whole
from controller.files.document import Table, Word, overlay
from controller.files.parsing import read_document
from controller.files.problems import InputError, Problem, unknown
from controller.files.validation import validate
from controller.signalling.parts import Installation
from controller.station.kinds import station_schema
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


def about(station: str) -> str:
    return validate(station_schema(), read(find(station), [])).about


def load(station: str, installation: Installation | None = None) -> Station:
    problems: list[Problem] = []
    document = read(find(station), problems)
    if "boards" in document and "track" not in document:
        raise InputError(Problem("is a wiring file; name the station, and give this with --wiring", document.file))
    return checked_whole(
        document, problems, lambda each: compile_station(validate(station_schema(), each), installation)
    )


def read(path: Path, problems: list[Problem]) -> Table:
    """What a station file says, laid over all that it extends."""
    return _read([path], problems)


def _read(chain: list[Path], problems: list[Problem]) -> Table:
    """Reads the last file of the chain. Each one before it extends the next."""
    document = read_document(chain[-1], problems)
    base = next((document.pop(key) for key in list(document) if key.lower() == "extends"), None)
    if base is None:
        return document
    if "version" not in map(str.lower, document):
        problems.append(document.problem("'version' is missing"))
    if not isinstance(base, Word):
        raise InputError(*problems, base.problem("'extends' names one shipped station or one station file"))
    beside = chain[-1].parent / base
    if base not in shipped() and not beside.exists():
        raise InputError(*problems, base.unknown("station", shipped()))
    path = find(base if base in shipped() else str(beside))
    if path.resolve() in map(Path.resolve, chain):
        raise InputError(*problems, base.problem(f"'{base}' leads back to this file, in a circle"))
    if len(chain) > MOST_EXTENDS:
        raise InputError(*problems, base.problem(f"more than {MOST_EXTENDS} files extend each other"))
    return overlay(_read([*chain, path], problems), document, problems)
