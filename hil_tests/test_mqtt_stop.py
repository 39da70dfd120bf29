"""What a real Mosquitto retains once seinhuis has stopped."""

import asyncio
import os
import signal
import socket
import time

import pytest

from controller.mqtt import library
from hil_tests import support
from hil_tests.broker import TOPIC, Mosquitto, run_first
from hil_tests.support import CLEAR_A, Running, in_loop, wait_until

SAFE = {
    f"{TOPIC}/status": "offline",
    f"{TOPIC}/state/halt": "on",
    f"{TOPIC}/state/signal.A": "stop",
    f"{TOPIC}/state/signal.Av": "caution",
    f"{TOPIC}/state/signal.lantern": "stop",
    f"{TOPIC}/state/feed.main": "off",
    "track/signalmast/A": "Stop; Lit; Unheld",
    "track/signalmast/Av": "Approach; Lit; Unheld",
    "track/power/state": "OFF",
}
UNCONFIRMED = "did not confirm the stop"
# Each of these three scripts runs in seinhuis before its own code.
FAILING_CHORE = """
import asyncio, signal
from controller.cli import systemd
from controller.files.problems import InputError

async def fail():
    told = asyncio.Event()
    asyncio.get_running_loop().add_signal_handler(signal.SIGUSR1, told.set)
    await told.wait()
    raise InputError("a chore has failed")

systemd.keep_alive = fail
"""
TELLING_BOARD = """
from controller.emulator.board import EmulatorBoard
from controller.mqtt import broker

close = EmulatorBoard.close

def close_and_tell(board):
    close(board)
    print("The board is safe.", flush=True)

EmulatorBoard.close = close_and_tell
broker._GOODBYE_SECONDS = 600
"""
ENDLESS_LOOKUP = """
import socket, threading

def look_up(*_, **__):
    print("Looking up.", flush=True)
    threading.Event().wait()

socket.getaddrinfo = look_up
"""


@pytest.fixture
def heeded_signals():
    """Stops ignoring signals, as under `nohup` or in the background, since a program that we start inherits that."""
    before = {number: signal.signal(number, signal.default_int_handler) for number in (signal.SIGINT, signal.SIGHUP)}
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


def started(broker):
    return Running("wantijbrug", "--manual", "--mqtt", broker.url)


def clear_a_signal(run, client):
    client.sees(f"{TOPIC}/status", "online")
    run.do(*CLEAR_A)
    client.sees(f"{TOPIC}/state/signal.A", "proceed")
    client.sees("track/signalmast/A", "Clear")
    client.sees("track/power/state", "ON")


def assert_safe(retained):
    assert {topic: retained[topic] for topic in SAFE} == SAFE
    assert not {"proceed", "Clear; Lit; Unheld", "ON"} & set(retained.values())
    assert {text for topic, text in retained.items() if "/state/feed." in topic} == {"off"}


@pytest.mark.parametrize("cause", ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1"])
def test_the_safe_state_is_retained_before_offline(cause, tmp_path, monkeypatch, heeded_signals):
    """SIGUSR1 brings about an error that ends the run."""
    run_first(FAILING_CHORE, tmp_path, monkeypatch)
    with Mosquitto(tmp_path) as broker, broker.client() as client, started(broker) as run:
        clear_a_signal(run, client)
        run.process.send_signal(getattr(signal, cause))
        client.sees(f"{TOPIC}/status", "offline")
        offline_at = client.heard.index((f"{TOPIC}/status", "offline"))
        assert_safe(dict(client.heard[: offline_at + 1]))
        status = run.process.wait(support.PATIENCE)
        assert_safe(broker.retained())
        assert (status == 2) == (cause == "SIGUSR1")
        assert UNCONFIRMED not in run.said


def test_a_broker_that_has_just_come_back_is_told_too(tmp_path):
    broker = Mosquitto(tmp_path, f"allow_anonymous true\npersistence true\npersistence_location {tmp_path}{os.sep}")
    with started(broker) as run:
        with broker, broker.client() as client:
            clear_a_signal(run, client)
            broker.shut_down()
        wait_until(lambda: run.state()["notices"])
        with broker:
            run.process.terminate()
            run.process.wait(support.PATIENCE)
            assert_safe(broker.retained())


@in_loop
async def test_a_connection_that_breaks_with_a_message_waiting_alarms_nobody():
    errors = []
    asyncio.get_running_loop().set_exception_handler(lambda _, context: errors.append(context))
    paho = library.Client("127.0.0.1")._client
    ours, theirs = socket.socketpair()
    with ours, theirs:
        paho.on_socket_register_write(paho, None, ours)
    await asyncio.sleep(0)
    assert errors == []


def test_a_kill_leaves_the_last_state_until_the_next_start(tmp_path):
    with Mosquitto(tmp_path) as broker, broker.client() as client:
        with started(broker) as run:
            clear_a_signal(run, client)
            run.process.kill()
            client.sees(f"{TOPIC}/status", "offline")
        assert broker.retained()["track/signalmast/A"] == "Clear; Lit; Unheld"
        with started(broker):
            client.sees(f"{TOPIC}/status", "online")
            assert client.seen["track/signalmast/A"] == "Stop; Lit; Unheld"


@pytest.mark.parametrize("trouble", ["stalled", "dead"])
def test_a_broker_in_trouble_delays_the_stop_briefly(trouble, tmp_path):
    with Mosquitto(tmp_path) as broker, started(broker) as run:
        with broker.client() as client:
            clear_a_signal(run, client)
        if trouble == "dead":
            broker.shut_down()
        with broker.stalled():
            began = time.monotonic()
            run.process.terminate()
            wait_until(lambda: UNCONFIRMED in run.said, lambda: run.said)
            assert run.process.wait(support.PATIENCE) == 0
            assert time.monotonic() - began < 10


def test_the_boards_go_safe_before_the_broker_is_waited_for(tmp_path, monkeypatch):
    run_first(TELLING_BOARD, tmp_path, monkeypatch)
    with Mosquitto(tmp_path) as broker, broker.client() as client, started(broker) as run:
        clear_a_signal(run, client)
        with broker.stalled():
            run.process.terminate()
            wait_until(lambda: "The board is safe." in run.said)
            assert run.process.poll() is None
            run.process.terminate()  # a second signal does not cut the goodbye short
        assert run.process.wait(support.PATIENCE) == 0
        assert_safe(broker.retained())


def test_an_attempt_to_connect_that_never_ends_does_not_hold_the_stop(tmp_path, monkeypatch):
    run_first(ENDLESS_LOOKUP, tmp_path, monkeypatch)
    with (
        socket.create_server(("127.0.0.1", 0)) as mute,
        Running("wantijbrug", "--manual", "--mqtt", f"mqtt://127.0.0.1:{mute.getsockname()[1]}") as run,
    ):
        wait_until(lambda: "Looking up." in run.said)
        run.process.terminate()
        assert run.process.wait(support.PATIENCE) == 0
        assert UNCONFIRMED not in run.said
