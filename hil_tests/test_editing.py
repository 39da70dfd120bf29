"""What the editor does to a station file, without a browser."""

import codecs
import difflib
import random
import shutil

import pytest
from ruamel.yaml import YAML

from controller.editor import edits, picture
from controller.editor.sketch import CannotError
from controller.editor.workspace import Workspace
from controller.files.problems import InputError
from controller.operation.simulation import Simulation
from controller.station import files
from hil_tests.plans import PLANS, flaw_of

EVERY_FILE = {**files.shipped(), **{f"plan {name}": path for name, path in PLANS.items()}}
AWKWARD = ['"Aa" <b>&amp; #1: it\'s', "- [x], {y}", "*star", " pad ", "line\nbreak\x85\u2028", "null", "é 火 \\"]


def opened(source, folder):
    """Opens a copy of the file in the editor. A plan may extend another, so all of those are copied."""
    needed = source.parent.glob("*.yaml") if source in PLANS.values() else [source]
    for path in needed:
        shutil.copy(path, folder)
    return Workspace(folder / source.name)


def do(workspace, edit, **arguments):
    workspace.edit(lambda sketch: edits.apply(sketch, edit, arguments))
    return workspace


def drawn(folder, *lines):
    workspace = Workspace(folder)
    workspace.start_from(None)
    for line in lines:
        do(workspace, "lay", line=line)
    return workspace


def loaded(workspace):
    return files.load(str(workspace.station_file))


def changed_lines(before, after):
    old_lines, new_lines = (data.decode("latin-1").split("\n") for data in (before, after))
    return [line for line in difflib.ndiff(old_lines, new_lines) if line[0] in "+-"]


@pytest.mark.parametrize("name", EVERY_FILE)
def test_a_file_saves_byte_for_byte_and_a_moved_signal_changes_only_its_line(name, tmp_path):
    workspace = opened(EVERY_FILE[name], tmp_path)
    before = workspace.station_file.read_bytes()
    drawing = picture.drawing(workspace.sketch())
    title = drawing["settings"]["name"]
    do(workspace, "change", table="station", name="", setting="name", value="Another")
    do(workspace, "change", table="station", name="", setting="name", value=title)
    assert workspace.revision == 2 and workspace.station_file.read_bytes() == before
    for signal in [each for each in drawing["things"] if each["table"] == "signals"][:1]:
        joint = next(node for node, _ in drawing["joints"] if node != signal["at"])
        do(workspace, "move", table="signals", name=signal["name"], to=joint)
        changed = {line.partition(":")[0] for line in changed_lines(before, workspace.station_file.read_bytes())}
        # A file that extends another has no line for it yet, and perhaps no table.
        others = {"+ signals", "+ "} if b"extends" in before else {f"-   {signal['name']}"}
        assert changed - others == {f"+   {signal['name']}"}
        assert workspace.sketch().placed("signals")[signal["name"]] == joint
        workspace.undo()
        assert workspace.station_file.read_bytes() == before


@pytest.mark.parametrize(
    "saved_as",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.encode("cp1252"),
        lambda text: text.rstrip().encode().replace(b"signals:", b"Signals:").replace(b"at:", b"AT:") + b"\n",
    ],
    ids=["CRLF", "BOM", "Windows-1252", "capitals"],
)
def test_a_file_keeps_the_way_that_it_was_saved(saved_as, tmp_path):
    text = PLANS["loop"].read_text().replace("Westdorp", "Wéstdorp")
    (tmp_path / "station.yaml").write_bytes(saved_as(text))
    do(Workspace(tmp_path), "move", table="signals", name="A", to=[46, 0])
    assert (tmp_path / "station.yaml").read_bytes() == saved_as(text.replace("at: [28, 0]", "at: [46, 0]"))


@pytest.mark.parametrize("name", AWKWARD)
def test_any_name_stays_text_in_the_file(name, tmp_path):
    workspace = opened(PLANS["loop"], tmp_path)
    do(workspace, "change", table="neighbours", name="West", setting="name", value=name)
    assert loaded(workspace).spec.neighbours["West"].name == name
    assert YAML(typ="base", pure=True).load(workspace.station_file)["neighbours"]["West"]["name"] == name


MAIN, SECOND = [(0, 0), (150, 0)], [(0, 9), (150, 9)]
SHAPES = {
    "a plain line": [MAIN],
    "a terminus": [MAIN, [(60, 0), (69, 9), (120, 9)], [(84, 9), (93, 18), (120, 18)]],
    "crossovers": [MAIN, SECOND, [(45, 0), (54, 9)], [(96, 9), (105, 0)]],
    "scissors": [MAIN, SECOND, [(81, 0), (99, 9)], [(81, 9), (99, 0)]],
    "a three-way": [MAIN, [(60, 0), (69, 9), (120, 9)], [(60, 0), (69, -9), (120, -9)]],
    "an oval": [[(18, 0), (90, 0)], [(90, 0), (108, 18), (90, 36)], [(90, 36), (18, 36)], [(18, 36), (0, 18), (18, 0)]],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_bare_track_with_what_is_offered_is_proved_and_runs(shape, tmp_path):
    workspace = do(drawn(tmp_path, *SHAPES[shape]), "offer")
    station = loaded(workspace)
    revision = workspace.revision
    assert flaw_of(station) is None
    outcome = Simulation(station, seed=0, mischief=False).run(150)
    assert outcome.trains and not outcome.accidents
    assert do(workspace, "offer").revision == revision


def test_a_finished_station_is_offered_nothing(tmp_path):
    for source in files.shipped().values():
        assert do(opened(source, tmp_path), "offer").revision == 0, source


def test_a_bridge_on_the_approach_is_offered_a_signal(tmp_path):
    workspace = do(opened(PLANS["loop"], tmp_path), "bridge", at=(12, 0))
    assert flaw_of(loaded(workspace))
    do(workspace, "offer")
    assert flaw_of(loaded(workspace)) is None


def test_a_crossing_becomes_each_of_its_kinds(tmp_path):
    workspace = drawn(tmp_path, MAIN, [(60, -18), (96, 18)])
    assert len(loaded(workspace).plan.diamonds) == 1
    assert not loaded(do(workspace, "crossing", at=(78, 0), kind="over")).plan.diamonds
    for kind in ("double", "single"):
        [point] = loaded(do(workspace, "crossing", at=(78, 0), kind=kind)).plan.points.values()
        assert point.kind == f"{kind} slip"
    assert not loaded(do(workspace, "crossing", at=(78, 0), kind="diamond")).plan.points


@pytest.mark.parametrize("working", ["levers", "panel"])
def test_a_bridge_roads_and_a_derailer_are_proved(working, tmp_path):
    workspace = drawn(tmp_path, MAIN, [(90, 0), (99, 9), (135, 9)])
    do(workspace, "bridge", at=(45, 0))
    do(workspace, "derailer", at=(102, 9))
    do(workspace, "offer")
    do(workspace, "work with", working=working)
    do(workspace, "road", at=(15, 0), kind="aki")
    do(workspace, "road", at=(66, 0), kind="barriers")
    station = loaded(workspace)
    assert len(station.plan.roads) == 2 and len(station.plan.movables) == 3 and flaw_of(station) is None
    assert bool(station.panel) == (working == "panel")
    assert not loaded(do(workspace, "erase", table="bridges", name="bridge")).plan.bridges


def test_what_stood_on_track_that_is_erased_goes_with_it(tmp_path):
    workspace = opened(PLANS["loop"], tmp_path)
    for ends in ([(34, 0), (42, 9)], [(42, 9), (46, 9)]):
        do(workspace, "erase track", ends=ends)
    station = loaded(workspace)
    assert list(station.spec.points) == ["2"] and "C2" not in station.spec.signals
    assert len(loaded(do(workspace, "join", at=(28, 0))).plan.sections) == len(station.plan.sections) - 1


def test_a_joint_on_a_loop_of_one_section_makes_that_track_a_section(tmp_path):
    workspace = drawn(tmp_path, MAIN, [(30, 0), (39, 9), (111, 9), (120, 0)])
    assert do(workspace, "cut", at=(45, 9)).sketch().sections()["1"] == [[(45, 9), (108, 9)]]


@pytest.mark.parametrize("seed", range(8))
def test_no_edit_at_random_breaks_the_file_or_the_drawing(seed, tmp_path):
    rng = random.Random(seed)
    workspace = drawn(tmp_path, MAIN, SECOND)

    def spot():
        return rng.randrange(0, 150, 9), rng.choice((-9, 0, 0, 9, 9, 18))

    for _ in range(40):
        sketch = workspace.sketch()
        node = rng.choice(list(sketch.legs()))
        _, *ends = rng.choice(list(sketch.segments()))
        crossings = picture.drawing(sketch)["crossings"] or [{"at": node}]
        edit, arguments = rng.choice(
            [
                *[("lay", {"line": [spot(), spot()]})] * 4,
                ("erase track", {"ends": ends}),
                ("move track", {"moves": [(node, spot())]}),
                (rng.choice(["cut", "join", "derailer", "neighbour", "bridge"]), {"at": rng.choice([node, spot()])}),
                ("signal", {"at": spot(), "faces": "east"}),
                ("crossing", {"at": rng.choice(crossings)["at"], "kind": rng.choice(["double", "over", "diamond"])}),
                ("offer", {}),
            ]
        )
        before = workspace.contents
        try:
            do(workspace, edit, **arguments)
        except CannotError:
            assert workspace.contents == before
        assert len(workspace.sketch().sections()) == len(workspace.sketch().entries("track"))
    assert workspace.contents.station.startswith(b"# Drawn with")


def test_the_editor_writes_only_inside_its_folder(tmp_path):
    (tmp_path / "mine").mkdir()
    shutil.copy(PLANS["loop"], tmp_path / "other.yaml")
    (tmp_path / "mine/station.yaml").symlink_to(tmp_path / "other.yaml")
    with pytest.raises(InputError, match="outside this folder"):
        do(Workspace(tmp_path / "mine"), "cut", at=(12, 0))
    assert (tmp_path / "other.yaml").read_bytes() == PLANS["loop"].read_bytes()
