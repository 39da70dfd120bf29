"""The architecture page's new kind of apparatus works as it stands there."""

import re
import runpy
from pathlib import Path

import pytest

from controller.files.problems import InputError
from controller.operation.coach import Coach
from controller.safety.prover.proof import Proof
from controller.station import files, kinds
from hil_tests.behind import LOOP
from hil_tests.support import ROOT, played


@pytest.fixture
def with_one_more_line(tmp_path):
    """Runs the page's module, and adds its kind to the list of kinds."""
    page = (ROOT / "docs/architecture.md").read_text()
    module = tmp_path / "ready_plunger.py"
    module.write_text(re.search(r"(?s)ready_plunger.py -->\n```python\n(.*?)```", page)[1])
    kinds.KINDS.append(runpy.run_path(str(module))["ReadyPlungers"])
    yield
    kinds.KINDS.pop()


def with_a_plunger(folder):
    (folder / "station.yaml").write_text(Path(LOOP).read_text() + "ready_plungers: {B1: T}\n")
    return files.load(str(folder))


def test_without_its_line_in_the_list_of_kinds_the_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="ready_plungers"):
        with_a_plunger(tmp_path)


def test_one_module_and_one_line_add_a_kind(with_one_more_line, tmp_path):
    loaded = with_a_plunger(tmp_path)
    emulation = played(loaded, "train 1 on track.1 toward East", "refuse set T.lever.B1 reverse because ready.B1")
    hints = Coach(loaded).to_task(emulation.controller.state, "signal.B1/0")
    assert [hint.command for hint in hints] == ["press ready.B1", "set T.lever.B1 reverse"]
    departure = ["press ready.B1", "set T.lever.B1 reverse", "drive 1", "expect train.1 East", "set T.lever.B1 normal"]
    played(loaded, "train 1 on track.1 toward East", *departure, "refuse set T.lever.B1 reverse because ready.B1")
    assert Proof(loaded, 600).routes() is None
