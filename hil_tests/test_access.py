"""A panel that is served beyond loopback: its keys, its limits, and watchers that stall."""

import re
import socket
from urllib.parse import urlsplit

import pytest

from hil_tests.support import CLEAR_A, Running, wait_until


def bearer(link):
    return {"Authorization": "Bearer " + re.search(r"#key=(\w+)", link)[1]}


@pytest.fixture
def running(tmp_path):
    with Running("wantijbrug", "--manual", "--host", "0.0.0.0", "--state", tmp_path) as run:
        run.boss = bearer(run.said)
        _, reply = run.request("/panel/links", {}, **run.boss)
        # A post's title is a pair of English and Dutch. The supervisor's link has none.
        run.keys = {link["title"][0]: bearer(link["url"]) for link in reply["links"] if link["title"]}
        yield run


def test_a_post_works_only_its_own_and_the_supervisor_everything(running, tmp_path):
    post = running.keys["Wantijbrug"]
    assert running.command("halt")[0] == 401
    assert running.command("set key.A hand", **post)[0] == 200
    for command in (
        "press Sdt.send",
        "set key.Staart hand",
        "unseal Wijb.button.release-A",
        "resume",
        "train 1 from Sdt",
    ):
        assert running.command(command, **post)[0] == 403
        assert running.command(command, **running.boss)[0] in (200, 409)
    for route in ("/panel/pins", "/panel/links"):
        assert running.request(route, {}, **post)[0] == 403
    assert running.command("halt", **post)[0] == 200
    running.__exit__()
    with Running("wantijbrug", "--manual", "--host", "0.0.0.0", "--state", tmp_path) as again:
        assert again.command("set key.A box", **post)[0] == 200


def test_guesses_and_rate_are_limited_but_never_the_emergency_stop(running):
    replies = [running.command("set key.A box", **running.boss) for _ in range(150)]
    assert replies[0][0] == 200 and "slow down" in str(replies)
    assert running.command("halt", **running.boss)[0] == 200
    guesses = [running.command("resume", Authorization=f"Bearer {number}")[0] for number in range(12)]
    assert guesses[:10] == [401] * 10 and guesses[-1] == 429


def test_watchers_that_never_read_hold_nothing_up():
    with Running("wantijbrug", "--manual") as run:
        address = urlsplit(run.url)
        upgrade = [
            "GET /panel/live HTTP/1.1",
            f"Host: {address.netloc}",
            "Upgrade: websocket",
            "Connection: Upgrade",
            "Sec-WebSocket-Version: 13",
            f"Sec-WebSocket-Key: {'A' * 22}==",
        ]
        watchers = [socket.create_connection(("127.0.0.1", address.port)) for _ in range(50)]
        for watcher in watchers:
            watcher.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            watcher.sendall("\r\n".join(upgrade).encode() + b"\r\n\r\n")
            assert watcher.recv(12) == b"HTTP/1.1 101"
        run.do(*CLEAR_A, "train 1 from Sdt", "press Sdt.send", "drive 1")
        wait_until(lambda: run.value("train.1") == "track.points" and run.value("feed.A") == "on")
    assert run.process.returncode == 0
    for watcher in watchers:
        watcher.close()


def test_a_qr_code_never_sends_a_tablet_to_itself(running):
    def hosts(**headers):
        links = running.request("/panel/links", {}, **running.boss, **headers)[1]["links"]
        return {urlsplit(link["url"]).hostname for link in links}

    assert hosts() == {f"{socket.gethostname().lower()}.local"}
    assert hosts(Host="192.0.2.7:8080") == {"192.0.2.7"}
