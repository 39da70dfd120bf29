"""What a newcomer gets: a new station, an installed wheel, the service, and the docs' examples."""

import json
import re
import shlex
import socket
import subprocess
import sys
import zipfile

import pytest

from controller.station.files import shipped
from hil_tests.support import LAYOUTS, ROOT, Running, seinhuis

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


def test_the_wheel_works_outside_the_checkout_without_what_only_linux_has(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    script = f"""
import sys
sys.path[:] = [{str(tmp_path / "site")!r}, *(path for path in sys.path if path != {str(ROOT)!r})]
sys.modules.update(dict.fromkeys(["smbus2", "RPi", "lgpio", "pty", "resource"]))
import controller.cli.run, controller.cli.hardware
from controller.cli.new import new
from controller.panel.picture import describe
from controller.panel.server import STATIC
from controller.station.files import load, shipped
from firmware_bridge.arduino.flash import IMAGES
from pathlib import Path
new(Path("mine"))
print(len([describe(load(name)) for name in shipped()]), STATIC / "main.js", IMAGES / "mega.hex", IMAGES / "uno.hex")
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    count, *files = done.stdout.splitlines()[-1].split()
    assert int(count) == len(shipped())
    assert all(file.startswith(str(tmp_path)) and (tmp_path / file).exists() for file in files)


def test_as_a_service_it_feeds_the_watchdog(tmp_path, monkeypatch):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(tmp_path / "s"))
        systemd.settimeout(20)
        monkeypatch.setenv("NOTIFY_SOCKET", str(tmp_path / "s"))
        with Running("wantijbrug", "--manual"):
            assert [systemd.recv(99) for _ in range(2)] == [b"READY=1\nWATCHDOG=1"] * 2


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_docs_links_and_examples(page, tmp_path):
    """A block that follows `<!-- file: NAME -->` is written, and a line that begins `$ seinhuis` is run."""
    text = page.read_text()
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    (tmp_path / "layouts").symlink_to(LAYOUTS)
    for name, content, command in re.findall(
        r"(?ms)<!-- file: (\S+) -->\n```\w*\n(.*?)```|^\$ seinhuis ([^\n#]*)", text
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
