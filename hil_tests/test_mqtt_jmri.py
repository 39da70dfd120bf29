"""JMRI's topics on a real Mosquitto. A plain client stands in for JMRI."""

import json
import signal

import pytest

from controller.mqtt.jmri import ASPECTS
from controller.station.files import shipped
from hil_tests.broker import Mosquitto
from hil_tests.support import Running, seinhuis, station, wait_until

# The aspects of JMRI's `basic` system. A mast with one head has only the first set.
ONE_HEAD = {"Stop", "Approach", "Clear"}
TWO_HEADS = ONE_HEAD | {"Diverging Clear", "Diverging Approach"}


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path) as broker:
        yield broker


@pytest.fixture
def jmri(broker):
    with broker.client() as client:
        yield client


@pytest.fixture
def start(broker):
    """Starts stations that take commands from the broker."""
    return lambda name, *options: Running(name, "--manual", "--mqtt", broker.url, "--mqtt-commands", *options)


def online(jmri, *names):
    """Waits until each of these stations says that it is online."""
    for name in names:
        jmri.sees(f"seinhuis/{name}/status", "online")


def notices(run):
    return " ".join(run.state()["notices"])


def topics(jmri, beginning):
    return {topic for topic in list(jmri.seen) if topic.startswith(beginning)}


@pytest.mark.parametrize("name", shipped())
def test_every_aspect_is_one_that_jmri_has(name):
    model = station(name).model
    signals = [element for element in model.elements if element.startswith("signal.")]
    assert signals
    for values in (model.variables[each].values for each in signals):
        assert {ASPECTS[value] for value in values} <= (TWO_HEADS if "branch" in values else ONE_HEAD)


def test_on_sight_is_shown_as_approach(start, jmri):
    with start("kruiningen-ar") as run:
        run.do("set T.button.708 down", "press T.exit.704")
        jmri.sees("seinhuis/kruiningen-ar/state/signal.708", "sight")
        jmri.sees("track/signalmast/708", "Approach; Lit; Unheld")


@pytest.mark.parametrize(
    ("options", "form"),
    [
        ([], "track/{}"),
        (["--mqtt-name", "attic"], "track/{}"),
        (["--jmri-channel", "/trains/"], "/trains/track/{}"),
        (["--jmri-by-station", "--mqtt-name", "a/#+"], "track/{}/a%2F%23%2B"),
        (["--jmri-by-station", "--mqtt-name", "state"], "track/{}/%73tate"),
    ],
)
def test_the_topics_of_a_lone_station(options, form, start, jmri):
    power, turnout, sensor, mast = map(form.format, ("power", "turnout", "sensor", "signalmast"))
    jmri.publish(power, "OFF", qos=2, retain=True).wait_for_publish()
    with start("oval", *options) as run:
        jmri.sees(f"{mast}/A", "Stop; Lit; Unheld")
        jmri.sees(f"{sensor}/top", "INACTIVE")
        jmri.sees(f"{turnout}/1/state", "CLOSED")
        jmri.publish(f"{turnout}/1", "THROWN", qos=2, retain=True)
        jmri.sees(f"{turnout}/1/state", "THROWN")
        assert (run.value("halt"), notices(run)) == ("off", "")
        for payload, halt in (("OFF", "on"), ("ON", "off")):
            jmri.publish(power, payload, qos=2, retain=True)
            jmri.sees(f"{power}/state", payload)
            assert run.value("halt") == halt


def test_jmri_switches_the_power_only_where_commands_are_taken(broker, jmri):
    with Running("oval", "--manual", "--mqtt", broker.url) as run:
        online(jmri, "oval")
        run.do("halt")
        jmri.publish("track/power", "ON", qos=2, retain=True)
        jmri.sees("seinhuis/oval/reply", "--mqtt-commands")
        assert (run.value("halt"), jmri.seen["track/power/state"]) == ("on", "OFF")


def test_linked_stations_share_no_topic(start, jmri):
    with start("wantijbrug", "--link", "Ddr=enkhuizen") as west, start("enkhuizen", "--link", "Bkg=wantijbrug") as east:
        online(jmri, "wantijbrug", "enkhuizen")
        assert {topic.split("/")[2] for topic in topics(jmri, "track/")} == {"wantijbrug", "enkhuizen"}
        jmri.publish("track/power/enkhuizen", "OFF")
        jmri.sees("track/power/enkhuizen/state", "OFF")
        assert (west.value("halt"), east.value("halt")) == ("off", "on")
        assert notices(west) == notices(east) == ""


def test_stations_on_channels_of_their_own_keep_plain_names(start, jmri):
    with (
        start("wantijbrug", "--link", "Ddr=enkhuizen", "--jmri-channel", ""),
        start("enkhuizen", "--link", "Bkg=wantijbrug", "--jmri-channel", "east/"),
    ):
        online(jmri, "wantijbrug", "enkhuizen")
        assert {"track/signalmast/A", "east/track/signalmast/A"} <= topics(jmri, "")


def test_a_second_station_leaves_the_plain_names_to_the_first(start, broker, jmri):
    with start("oval") as first:
        online(jmri, "oval")
        plain = topics(jmri, "track/")
        with start("oval", "--mqtt-name", "attic") as second:
            jmri.sees("track/turnout/attic/1/state", "CLOSED")
            assert "ours begin with 'attic/'" in notices(second)
            jmri.publish("track/turnout/1", "THROWN")
            jmri.sees("track/turnout/1/state", "THROWN")
            assert (first.value("point.1"), second.value("point.1"), notices(first)) == ("reverse", "normal", "")
        retained = broker.retained()
        assert (retained["track/power/state"], retained["track/power/attic/state"]) == ("ON", "OFF")
        assert {topic for topic in topics(jmri, "track/") if "/attic/" not in topic} == {*plain, "track/turnout/1"}


def test_stations_that_find_the_broker_together_share_no_topic(tmp_path):
    broker = Mosquitto(tmp_path)
    with broker, broker.client() as jmri:
        with broker.stalled():
            runs = [Running("oval", "--manual", "--mqtt", broker.url, "--mqtt-name", name) for name in "ab"]
        with runs[0], runs[1]:
            online(jmri, "a", "b")
            wait_until(lambda: len(topics(jmri, "track/power/")) >= 2)
            assert any("ours begin with" in notices(run) for run in runs)


def test_a_station_that_answers_late_gets_its_names_back(start, broker, jmri):
    with start("oval") as first:
        online(jmri, "oval")
        first.process.send_signal(signal.SIGSTOP)
        with start("wantijbrug") as second:
            jmri.sees("track/signalmast/lantern", "Clear")
            first.process.send_signal(signal.SIGCONT)
            jmri.sees("track/signalmast/wantijbrug/lantern", "Clear")
            jmri.sees("track/signalmast/lantern", "Stop; Lit; Unheld")
            wait_until(lambda: ("track/power/state", "OFF") in jmri.heard)
            wait_until(lambda: broker.retained()["track/power/state"] == "ON")
            assert "ours begin with 'wantijbrug/'" in notices(second)
            assert all(text for _, text in jmri.heard)


@pytest.mark.parametrize("status", ["online", "offline"])
def test_a_station_that_is_gone_keeps_no_names(status, start, jmri):
    claim = {"run": "0", "channel": "", "by_station": False, "settled": True}
    for topic, text in (("gone/claim", json.dumps(claim)), ("gone/status", status), ("odd/claim", "[")):
        jmri.publish(f"seinhuis/{topic}", text, qos=1, retain=True).wait_for_publish()
    with start("oval") as run:
        online(jmri, "oval")
        assert (topics(jmri, "track/power"), notices(run)) == ({"track/power/state"}, "")


def test_two_stations_of_one_name_both_say_so(start, broker, jmri):
    with start("oval") as first:
        online(jmri, "oval")
        with start("oval") as second:
            wait_until(lambda: all("Give each its own --mqtt-name" in notices(run) for run in (first, second)))
        wait_until(lambda: not notices(first))
        wait_until(lambda: broker.retained()["seinhuis/oval/status"] == "online")
        assert broker.retained()["seinhuis/oval/state/halt"] == "off"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--jmri-channel", "a/#"], "no + or #"),
        (["--jmri-channel", "a\tb"], "printable"),
        (["--jmri-channel", "a" * 70_000], "at most 255"),
        (["--mqtt-name", "a" * 70_000], "at most 255"),
        (["--link", "Ddr=wantijbrug"], "its own --mqtt-name"),
        (["--mqtt", f"mqtt://{'a' * 64}"], "mqtt://HOST:PORT"),
    ],
    ids=["wildcard", "tab", "long channel", "long name", "link to itself", "impossible host"],
)
def test_what_can_make_no_topic_is_refused(options, cause, broker):
    status, said = seinhuis("run", "wantijbrug", "--manual", "--port", 0, "--mqtt", broker.url, *options)
    assert status == 2 and cause in said
