"""State and commands over MQTT, against a real Mosquitto on loopback."""

import json
import subprocess

import pytest

from hil_tests.broker import TOPIC, Mosquitto
from hil_tests.support import Running, tool, wait_until


def test_state_and_commands_outlive_a_lost_broker_and_a_retained_command_is_ignored(tmp_path):
    broker = Mosquitto(tmp_path)
    with Running("wantijbrug", "--manual", "--mqtt", broker.url, "--mqtt-commands") as run:
        wait_until(lambda: run.state()["notices"])
        with broker, broker.client() as client:
            client.sees(f"{TOPIC}/status", "online")
            client.sees(f"{TOPIC}/state/signal.A", "stop")
            client.publish(f"{TOPIC}/command", "set Wijb.lever.A reverse")
            client.sees(f"{TOPIC}/reply", "refused")
            assert json.loads(client.seen[f"{TOPIC}/reply"])["blockers"] == ["key.A"]
        run.do("set key.A hand")
        with broker, broker.client() as client:
            client.sees(f"{TOPIC}/state/key.A", "hand")
            client.publish(f"{TOPIC}/command", "set key.A frame")
            client.sees(f"{TOPIC}/state/key.A", "frame")
            assert (run.value("halt"), run.state()["faults"]) == ("off", [])
            run.process.kill()
            client.sees(f"{TOPIC}/status", "offline")
            client.publish(f"{TOPIC}/command", "halt", retain=True, qos=1).wait_for_publish()
            with Running("wantijbrug", "--manual", "--mqtt", broker.url, "--mqtt-commands") as again:
                client.sees(f"{TOPIC}/status", "online")
                client.publish(f"{TOPIC}/command", "set key.A hand")
                again.await_value("key.A", "hand")
                assert again.value("halt") == "off"


@pytest.mark.parametrize("commands", [True, False])
def test_jmri_sees_us_and_may_ask_for_a_point(commands, tmp_path):
    options = ["--mqtt-commands"] if commands else []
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
        if commands:
            client.sees("track/turnout/1/state", "THROWN")
            assert run.value("T.lever.1") == "reverse"
        else:
            client.sees("seinhuis/oval/reply", "--mqtt-commands")
            assert run.value("T.lever.1") == "normal"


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
            client.sees(f"{TOPIC}/status", "online")
