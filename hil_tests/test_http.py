"""The HTTP routes of a running station, from outside."""

import aiohttp
import pytest

from hil_tests.support import Running, in_loop, seinhuis


@pytest.fixture(scope="module")
def running():
    with Running("wantijbrug", "--manual") as made:
        yield made


def test_state_and_commands(running):
    state = running.state()
    assert (state["mode"], state["faults"], state["elements"]["signal.A"]) == ("emulator", [], "stop")
    assert running.command("set key.A box")[0] == 200
    status, reply = running.command("set Wijb.lever.A reverse")
    assert (status, reply["blockers"]) == (409, ["key.A"])
    assert reply["message"] == "Key A/Av is in its box, but must be in the frame (Art. 4)."
    assert running.command("set signal.A proceed")[0] == 409


@pytest.mark.parametrize(
    "body",
    [b"", b"\xff", b"[" * 3000, b"x" * 9000, [], {"command": 1}, {"command": ""}, {"command": "wait 1s"},
     {"command": "set key.Z hand"}, {"command": "resume\nhalt"}, {"command": "trip signal.A"}, {"command": "drive 7"}],
)  # fmt: skip
def test_unusable_input_is_400(running, body):
    status, reply = running.request("/api/command", body)
    assert status == 400 and reply["message"]


@in_loop
async def test_another_sites_page_is_refused(running):
    for headers in (
        {"Origin": "http://example.org"},
        {"Origin": "null"},
        {"Host": "example.org"},
        {"Sec_Fetch_Site": "cross-site"},
    ):
        assert running.command("halt", **headers)[0] == 403
        assert running.request("/api/state", **headers)[0] == 403
    assert running.value("halt") == "off"
    async with aiohttp.ClientSession() as client:
        with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
            await client.ws_connect(f"{running.url}/panel/live", origin="http://127.0.0.1:1")
        async with client.ws_connect(f"{running.url}/panel/live", origin=running.url) as socket:
            assert (await socket.receive_json())["mode"] == "emulator"


def test_a_port_in_use_is_named(running):
    status, said = seinhuis("run", "wantijbrug", "--port", running.url.rpartition(":")[2])
    assert status == 2 and "it is in use" in said
