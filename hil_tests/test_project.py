"""What a newcomer gets: a new station, an installed wheel, the service, and the docs' examples."""

import json
import os
import re
import shlex
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from controller.editor.server import STATIC as EDITOR_STATIC
from controller.panel.assets import STATIC
from controller.station.files import shipped
from firmware_bridge.arduino.models import MODELS
from hil_tests import support
from hil_tests.support import LAYOUTS, PATIENCE, ROOT, Running, seinhuis, wait_until

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_a_new_station_checks_proves_and_runs_as_it_is(tmp_path):
    assert seinhuis("new", tmp_path)[0] == 0
    for arguments in (["check", "--wiring", "wiring.yaml"], ["prove"], ["play", "crossing.scn"], ["sheet"]):
        status, said = seinhuis(arguments[0], "station.yaml", *arguments[1:], cwd=tmp_path)
        assert status == 0, said
    assert json.loads(seinhuis("simulate", tmp_path, "--hours", 0.2, "--json")[1])["trains"] > 2
    assert "locking" in json.loads((tmp_path / "station.schema.json").read_text())["$defs"]["PostSpec"]["properties"]
    (tmp_path / "station.yaml").write_text("mine")
    assert seinhuis("new", tmp_path)[0] == 2
    assert (tmp_path / "station.yaml").read_text() == "mine"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The folder of programs of a new environment that has the wheel, and what that asks for."""
    folder = tmp_path_factory.mktemp("installed")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "venv"], check=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / "venv/bin/python", "install", "--quiet", "--no-compile"]
    wanted = ["--constraint", ROOT / "hil_tests/requirements.txt", *folder.glob("*.whl")]
    subprocess.run([*pip, *wanted], env=os.environ | {"PYTHONPATH": ""}, check=True)
    return folder / "venv/bin"


def test_the_wheel_works_in_a_clean_environment(installed, tmp_path, monkeypatch):
    monkeypatch.setattr(support, "SEINHUIS", installed / "seinhuis")
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.chdir(tmp_path)
    assert seinhuis("new", "mine")[0] == 0
    assert [line.split()[0] for line in seinhuis("stations")[1].splitlines()] == list(shipped())
    with Running("wantijbrug") as run:
        for path in STATIC.iterdir():
            assert run.fetch(f"/static/{path.name}") == (200, path.read_bytes())
        assert run.fetch("/") == (200, (STATIC / "index.html").read_bytes())
    with Running("mine", verb="edit") as editor:
        for path in EDITOR_STATIC.iterdir():
            assert editor.fetch(f"/editor/static/{path.name}") == (200, path.read_bytes())
        assert b"Current detector" in editor.fetch("/editor/sheet")[1]
        wait_until(lambda: editor.request("/editor/state")[1]["verdict"] == "proved")
    script = """
import sys
sys.modules.update(dict.fromkeys(["smbus2", "RPi", "lgpio", "pty", "resource"]))  # what only a Pi or Unix has
import controller.cli.run, controller.cli.safe, controller.cli.doctor, controller.mqtt.jmri, controller.mqtt.link
from firmware_bridge.arduino.flash import IMAGES
print(IMAGES)
"""
    found = Path(subprocess.check_output([installed / "python", "-c", script], text=True).strip())
    assert found.is_relative_to(installed.parent)
    assert [(found / model.image).read_text()[:1] for model in MODELS.values()] == [":"] * len(MODELS)


def test_as_a_service_it_feeds_the_watchdog(tmp_path, monkeypatch):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(tmp_path / "s"))
        systemd.settimeout(PATIENCE)
        monkeypatch.setenv("NOTIFY_SOCKET", str(tmp_path / "s"))
        with Running("wantijbrug", "--manual"):
            assert [systemd.recv(99) for _ in range(2)] == [b"READY=1\nWATCHDOG=1"] * 2


def anchors(page):
    """The names by which a link can point to the headings of a page."""
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_docs_links_and_examples(page, tmp_path):
    """A block that follows `<!-- file: NAME -->` is written, and a line that begins `$ seinhuis` is run."""
    text = page.read_text()
    for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not heading or heading in anchors(target), f"{file}#{heading}"
    (tmp_path / "layouts").symlink_to(LAYOUTS)
    for name, content, command in re.findall(
        r"(?ms)<!-- file: (\S+) -->\n```\w*\n(.*?)```|^ *\$ seinhuis ([^\n#]*)", text
    ):
        if name:
            (tmp_path / name).write_text(content)
        else:
            status, said = seinhuis(*shlex.split(command), cwd=tmp_path)
            assert status == 0, (command, said)


@pytest.mark.parametrize("name", shipped())
def test_each_scenario_is_named_on_a_stations_page(name):
    pages = "".join(page.read_text() for page in PAGES)
    assert [
        path.name for path in (LAYOUTS / name / "scenarios").iterdir() if f"{name}/scenarios/{path.name}" not in pages
    ] == []
