"""The station, wiring and scenario files of the first release, which `released/layouts` keeps as they were."""

import re

import pytest

from controller.operation.emulation import Emulation
from controller.operation.scenario import read_scenario
from controller.wiring.files import load_wiring
from hil_tests.support import ROOT, in_loop, station

FOLDERS = sorted((ROOT / "hil_tests/released/layouts").iterdir())
# The rows of the table in which the upgrade notes list each scenario that a corrected lock refuses.
CORRECTED = re.findall(r"(?m)^\| `([\w-]+)`, `([\w.-]+\.scn)`", (ROOT / "docs/upgrading.md").read_text())


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
@in_loop
async def test_the_wirings_open_and_only_the_listed_scenarios_fail(folder):
    released = station(str(folder / "station.yaml"))
    wirings = [path for path in folder.glob("*.yaml") if path.name != "station.yaml"]
    assert wirings and all(load_wiring(released, path)[1].drives for path in wirings)
    failed = set()
    for path in folder.glob("scenarios/*.scn"):
        emulation = Emulation(released)
        if await emulation.play(read_scenario(path, emulation.desk.language)):
            failed.add(path.name)
    assert failed == {scenario for name, scenario in CORRECTED if name == folder.name}
