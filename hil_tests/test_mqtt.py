"""Against a real Mosquitto on loopback."""

import contextlib
import json
import os
import random
import signal
import socket
import subprocess
import sys

import paho.mqtt.client as paho
import pytest

from controller.mqtt.link import Link
from controller.operation.autopilot import Autopilot
from controller.operation.emulation import Emulation
from controller.signalling.parts import Fitting
from controller.station.station import compile_station
from hil_tests import support
from hil_tests.plans import PLANS
from hil_tests.support import Running, station, tool, wait_until

ROOT = "seinhuis/wantijbrug"
HURRY = """
from controller.emulator import train
train.SPEED *= 5
from controller.operation import autopilot
autopilot.PACE_SECONDS /= 5
"""


def run_first(code, folder, monkeypatch):
    """From now on, each seinhuis that the test starts runs this code before its own."""
    program = folder / "seinhuis"
    program.write_text(f"#!{sys.executable}\n{code}\nfrom controller.cli.main import main\nmain()\n")
    program.chmod(0o755)
    monkeypatch.setattr(support, "SEINHUIS", str(program))


class Mosquitto:
    """A broker on a port of its own, which runs within each `with`."""

    def __init__(self, folder, settings="allow_anonymous true"):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.url, self._file = f"mqtt://127.0.0.1:{self.port}", folder / "mosquitto.conf"
        self._file.write_text(
            f"{'user root' if os.geteuid() == 0 else ''}\nlistener {self.port} 127.0.0.1\n{settings}\n"
        )

    def __enter__(self):
        self._process = subprocess.Popen([tool("mosquitto"), "-c", self._file], stderr=subprocess.DEVNULL)
        wait_until(self._listens)
        return self

    def _listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def __exit__(self, *_):
        self._process.kill()
        self._process.wait()

    def shut_down(self):
        """Unlike a kill, this lets it save what it retains."""
        self._process.terminate()
        self._process.wait()

    @contextlib.contextmanager
    def stalled(self):
        """It keeps its connections, and answers nothing."""
        self._process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self._process.send_signal(signal.SIGCONT)

    def retained(self):
        """What a program that connects now is told."""
        with self.client() as client:
            return {topic: text for topic, text in client.seen.items() if topic != "probe"}

    @contextlib.contextmanager
    def client(self, prepare=lambda _: None):
        client = paho.Client(paho.CallbackAPIVersion.VERSION2)
        client.seen, client.heard = {}, []

        def hear(_, __, message):
            client.heard.append((message.topic, message.payload.decode()))
            client.seen[message.topic] = message.payload.decode()

        client.on_message = hear
        client.sees = lambda topic, text: wait_until(
            lambda: text in client.seen.get(topic, ""), lambda: client.seen.get(topic)
        )
        prepare(client)
        client.connect("127.0.0.1", self.port)
        client.subscribe("#")
        client.loop_start()
        try:
            client.publish("probe", "subscribed")  # it comes back behind all that is retained
            client.sees("probe", "subscribed")
            yield client
        finally:
            client.disconnect()
            client.loop_stop()


def test_state_commands_and_faults_14_and_15(tmp_path):
    broker = Mosquitto(tmp_path)
    with Running("wantijbrug", "--manual", "--mqtt", broker.url, "--mqtt-commands") as run:
        wait_until(lambda: run.state()["notices"])
        with broker, broker.client() as client:
            client.sees(f"{ROOT}/status", "online")
            client.sees(f"{ROOT}/state/signal.A", "stop")
            client.publish(f"{ROOT}/command", "set Wijb.lever.A reverse")
            client.sees(f"{ROOT}/reply", "refused")
            assert json.loads(client.seen[f"{ROOT}/reply"])["blockers"] == ["key.A"]
        run.do("set key.A hand")
        with broker, broker.client() as client:
            client.sees(f"{ROOT}/state/key.A", "hand")
            client.publish(f"{ROOT}/command", "set key.A frame")
            client.sees(f"{ROOT}/state/key.A", "frame")
            assert (run.value("halt"), run.state()["faults"]) == ("off", [])
            run.process.kill()
            client.sees(f"{ROOT}/status", "offline")
            client.publish(f"{ROOT}/command", "halt", retain=True, qos=1).wait_for_publish()
            with Running("wantijbrug", "--manual", "--mqtt", broker.url, "--mqtt-commands") as again:
                client.sees(f"{ROOT}/status", "online")
                client.publish(f"{ROOT}/command", "set key.A hand")
                again.await_value("key.A", "hand")
                assert again.value("halt") == "off"


@pytest.mark.parametrize("commands", [True, False])
def test_jmri_sees_us_and_may_ask_for_a_point(commands, tmp_path):
    options = ["--mqtt-commands"] * commands
    with (
        Mosquitto(tmp_path) as broker,
        broker.client() as client,
        Running("oval", "--manual", "--mqtt", broker.url, *options) as run,
    ):
        client.sees("seinhuis/oval/status", "online")
        client.sees("track/signalmast/A", "Stop; Lit; Unheld")
        run.do("occupy track.top")
        wait_until(lambda: client.seen["track/sensor/top"] == "ACTIVE")
        client.publish("track/turnout/1", "THROWN", qos=2, retain=True)
        client.sees(*(("track/turnout/1/state", "THROWN") if commands else ("seinhuis/oval/reply", "--mqtt-commands")))
        assert run.value("T.lever.1") == ("reverse" if commands else "normal")


def test_a_password_over_tls(tmp_path):
    key, certificate, passwords = tmp_path / "key", tmp_path / "certificate", tmp_path / "passwords"
    names = ["-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(
        [tool("openssl"), "req", "-x509", "-newkey", "rsa:2048", "-nodes", *names, "-keyout", key, "-out", certificate],
        check=True,
    )
    subprocess.run([tool("mosquitto_passwd"), "-b", "-c", passwords, "club", "p@ss"], check=True)

    def log_in(client):
        client.tls_set(str(certificate))
        client.username_pw_set("club", "p@ss")

    with Mosquitto(tmp_path, f"certfile {certificate}\nkeyfile {key}\npassword_file {passwords}") as broker:
        url = f"mqtts://club:p%40ss@127.0.0.1:{broker.port}"
        with Running("wantijbrug", "--manual", "--mqtt", url) as untrusting:
            wait_until(lambda: "CERTIFICATE_VERIFY_FAILED" in untrusting.said)
            assert "p%40ss" not in untrusting.said
        with (
            broker.client(log_in) as client,
            Running("wantijbrug", "--manual", "--mqtt", url, "--mqtt-ca", certificate),
        ):
            client.sees(f"{ROOT}/status", "online")


def test_a_train_passes_between_two_linked_stations_across_a_broker_restart(tmp_path, monkeypatch):
    monkeypatch.setattr(support, "PATIENCE", 90)
    run_first(HURRY, tmp_path, monkeypatch)
    broker = Mosquitto(tmp_path)
    west = Running("wantijbrug", "--no-auto", "--mqtt", broker.url, "--link", "Ddr=enkhuizen")
    with west, Running("enkhuizen", "--mqtt", broker.url, "--link", "Bkg=wantijbrug") as east:
        west.do("set key.A hand", "set key.A frame")
        west.await_value("train.1", "track.east")
        assert west.command("set Wijb.lever.A reverse")[1]["blockers"] == ["link.Ddr"]
        with broker:
            west.await_value("link.Ddr", "accepted")
        west.do("set Wijb.lever.A reverse")
        with broker:
            east.await_value("track.rail", "occupied")


class End:
    """One of two linked stations, in virtual time. Its link can be restarted, which loses all that it knew."""

    def __init__(self, name, neighbour, seed):
        loaded = compile_station(station(name).spec, Fitting(linked=frozenset([neighbour])))
        self.neighbour, self.emulation, self.sent = neighbour, Emulation(loaded, instant=False), []
        self.controller, self.link = self.emulation.controller, None
        Autopilot(self.emulation.desk, everywhere=True, seed=seed).start()
        self.came_by = set()
        self.controller.observers.append(lambda _: self.came_by.update(self.emulation.desk.brought_by.values()))
        self.restart()

    def restart(self):
        if self.link:
            self.controller.command("halt", "start")
            self.link.stop()
            self.controller.read(f"link.{self.neighbour}", "idle")
            self.controller.command("resume", "start")
        self.link = Link(self.emulation.desk, self.neighbour, self.neighbour == "Ddr", self.sent.append)
        self.link.start()

    def is_sending(self):
        values, movements = self.controller.values, self.controller.station.movements
        line, way, exits = (
            ("track.west", "west", "A") if self.neighbour == "Ddr" else ("track.line", "west", "B3 B4 B56")
        )
        return movements.held(line, way).holds(values) or any(values[f"signal.{s}"] != "stop" for s in exits.split())


@pytest.mark.parametrize("seed", range(2))
def test_lost_late_and_repeated_messages_never_give_both_ends_the_line(seed):
    rng, ends = random.Random(seed), [End("wantijbrug", "Ddr", seed), End("enkhuizen", "Bkg", seed)]
    crossed = [0, 0]
    for _ in range(12_000):
        was = [end.is_sending() for end in ends]
        for end, other in (ends, ends[::-1]):
            end.emulation.clock.advance(0.25)
            if end.sent and rng.random() < 0.5:
                other.link.hear(
                    "", end.sent[-1] if rng.random() < 0.8 else rng.choice(end.sent[-rng.choice([10, 2000]) :])
                )
            if rng.random() < 0.0003:
                end.restart()
        assert not (ends[0].is_sending() and ends[1].is_sending())
        crossed = [n + (end.is_sending() and not before) for n, end, before in zip(crossed, ends, was, strict=True)]
    assert [end.emulation.railway.accidents for end in ends] == [[], []]
    assert min(crossed) >= 2


def test_on_double_track_a_train_passes_each_way_at_once():
    ends = [End(str(PLANS["double-junction"]), neighbour, 0) for neighbour in ("West", "East")]
    both_ways = 0
    for _ in range(1600):
        for end, other in (ends, ends[::-1]):
            end.emulation.clock.advance(0.25)
            other.link.hear("", end.sent[-1])
        both_ways += all(end.controller.values[f"link.{end.neighbour}:expected"] == "yes" for end in ends)
    assert both_ways and [end.emulation.railway.accidents for end in ends] == [[], []]
    assert all("link" in end.came_by for end in ends)


@pytest.mark.parametrize("offer", ["a b", "#", "1\nhalt"])
def test_what_the_far_end_says_is_never_read_as_a_command(offer):
    end = End("wantijbrug", "Ddr", 0)
    for text in ("", "[", "[]", '{"version": 2, "offer": "x"}', '{"version": 1, "offer": 5}'):
        end.link.hear("", text)
    assert end.controller.values["link.Ddr"] == "idle"
    for _ in range(600):
        end.emulation.clock.advance(1)
        ours = json.loads(end.sent[-1])
        theirs = {"delivered": offer} if ours["accepts"] else {"offer": offer, "accepts": ours["offer"]}
        end.link.hear("", json.dumps({"version": 1, "echo": ours["token"], **theirs}))
        if "link" in end.emulation.desk.brought_by.values():
            break
    assert "link" in end.emulation.desk.brought_by.values()
