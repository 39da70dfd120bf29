"""A file reads the same however it was saved or spelt, and one that is past the limits is refused."""

import re

import pytest

from controller.files.problems import InputError
from controller.station.files import load
from controller.wiring.files import load_wiring
from controller.wiring.wiring import Travel
from hil_tests.support import LAYOUTS, edited, seinhuis, station


@pytest.mark.parametrize("path", sorted(path for path in LAYOUTS.glob("*/*.yaml") if path.stem != "station"), ids=str)
def test_every_shipped_wiring_is_valid(path):
    assert load_wiring(station(path.parent.name), path)[1].boards


SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "two editors": lambda text: "# caf\u00e9\n".encode("cp1252") + text.encode(),
    "crlf and spaces": lambda text: text.replace("\n", "  \r\n").encode(),
    "capitals": lambda text: text.replace("faces: west", "Faces: WEST").replace("[box,", "[Box,").encode(),
}


@pytest.mark.parametrize("saved", SAVED)
def test_a_station_reads_the_same_however_it_was_saved(saved, tmp_path):
    path = edited("wantijbrug/station.yaml", tmp_path, ("name: De Staart", "name: Caf\u00e9"))
    plain = load(str(path)).spec.model_dump()
    path.write_bytes(SAVED[saved](path.read_text()))
    assert load(str(path)).spec.model_dump() == plain


def test_check_shows_what_it_made_of_bytes_that_are_not_utf_8(tmp_path):
    name = "S\u00e4r\u00e9-".encode() + "Gi\u00eb".encode("cp1252")
    (tmp_path / "station.yaml").write_bytes(b"version: 1  # caf\xe9\nextends: oval\nname: " + name)
    status, said = seinhuis("check", tmp_path)
    assert (status, said.count("Note:")) == (0, 1)
    assert "station.yaml:3: is not UTF-8, and was read as Windows-1252: 'name: S\u00e4r\u00e9-Gi\u00eb'" in said


@pytest.mark.parametrize("name", ["no", "on", "010", "1.10", "3/4"])
def test_a_name_stays_as_it_was_typed(name, tmp_path):
    assert f"track.{name}" in load(str(edited("oval/station.yaml", tmp_path, ("goods:", f"{name}:")))).plan.sections


def test_a_decimal_comma_between_braces(tmp_path):
    path = edited("wantijbrug/uno.yaml", tmp_path, ("{travel: 4.2 s}", "{Travel: 4,5 s}"), ("{on: 1400", "{ON: 1400"))
    assert Travel("bridge", 4.5) in load_wiring(station("wantijbrug"), path)[1].senses


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a: " + "x" * 300_000, "is larger than"),
        ("a: " + "[" * 5000, "nested deeper"),
        ("a: &a [*a]", "needs an &a that ends before it"),
        (f"a: &a {'[' * 12}{']' * 12}\nb: {'[' * 12}*a{']' * 12}", "nested deeper"),
        ("a: 1\n---\nb: 2", "second document"),
        (
            "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(9)),
            "more than 100,000 values",
        ),
        ("version: 1\nextends: station.yaml", "in a circle"),
        ("version: 1\nextends: kruinigen", "did you mean 'kruiningen'?"),
        ("version: 1\nextends: oval\npoints: {9: removed}", "unknown entry to remove '9'"),
        ("", "must hold settings"),
    ],
    ids=range(10),
)
def test_a_file_past_the_limits_is_refused(text, cause, tmp_path):
    (tmp_path / "station.yaml").write_text(text)
    with pytest.raises(InputError, match=re.escape(cause)):
        load(str(tmp_path))


def test_a_chain_of_extends_has_an_end(tmp_path):
    for number in range(9):
        base = f"{number - 1}.yaml" if number else "oval"
        (tmp_path / f"{number}.yaml").write_text(f"version: 1\nextends: {base}")
    assert load(str(tmp_path / "7.yaml")).spec.name == "The oval"
    with pytest.raises(InputError, match="more than 8 files"):
        load(str(tmp_path / "8.yaml"))


def test_what_only_yaml_1_2_allows(tmp_path):
    path = edited("wantijbrug/uno.yaml", tmp_path, ("/dev/ttyACM*", "/dev/pci-0:1?"))
    assert "/dev/pci-0:1?" in load_wiring(station("wantijbrug"), path)[1].boards["uno"].port
