"""`seinhuis log --scenario` writes the minutes before a fault, and `play` replays them."""

import asyncio
import re

import pytest

from controller.cli import play
from controller.files.problems import InputError
from controller.files.text import MOST_BYTES
from controller.operation.emulation import Emulation
from controller.operation.simulation import Simulation
from controller.runtime.clock import VirtualClock
from controller.runtime.replay import KEPT_SECONDS, Replay
from controller.signalling.parts import Installation
from controller.station import files
from controller.wiring.files import load_wiring
from hil_tests.support import LAYOUTS, Running, passes, played, seinhuis, station, wait_until

DAYS = [
    ("wantijbrug", "uno.yaml"),  # it has undetected sections, and no slow output
    ("kruiningen", "mega.yaml"),
    ("kruiningen-ar", None),
    ("club", None),
]


def recording(emulation):
    """Returns the list to which each fault adds its words, its scenario and the state at that moment."""
    controller, kept = emulation.controller, []
    controller._replay = Replay(
        controller.station, emulation.clock, lambda *replay: kept.append((*replay, controller.values))
    )
    controller.command("resume", "test")  # a recording begins after an event
    return kept


def replayed(name, scenario, folder):
    """Returns the failure of the replay, and the state in which it ended."""
    path = folder / "replay.scn"
    path.write_text(scenario)
    fitted, read = play.read_as_fitted(station(name), path, None)
    emulation = Emulation(fitted)
    return asyncio.run(emulation.play(read)), emulation.controller.values


def waited(scenario):
    return sum(map(float, re.findall(r"^wait (\S+)s$", scenario, re.MULTILINE)))


@pytest.mark.parametrize(("name", "wiring_file"), DAYS)
def test_a_replay_of_a_day_with_mischief_ends_in_the_very_same_state(name, wiring_file, tmp_path):
    loaded, wiring = load_wiring(station(name), LAYOUTS / name / wiring_file) if wiring_file else (station(name), None)
    simulation = Simulation(loaded, 3, True, wiring)
    kept = recording(simulation.emulation)
    simulation.run(900)
    simulation.emulation.controller.raise_fault(loaded.parts.translated("the end of the test"))
    simulation.run(1)
    for _, scenario, values in kept[-3:]:
        failure, ended = replayed(name, scenario, tmp_path)
        assert failure is None or "expected faults none" in str(failure)
        assert ended == values
    last = kept[-1][1]
    assert KEPT_SECONDS <= waited(last) < 2 * KEPT_SECONDS and last.count("\ngiven ") > 1


@pytest.mark.parametrize(
    ("name", "steps", "fault"),
    [
        ("wantijbrug", ["train 1 on track.west toward east", "slide 1"], "A train has passed signal"),
        ("oval", ["fail point.1", "set T.lever.1 reverse", "wait 15s"], "Point 1 is not detected"),
    ],
)
def test_the_replay_of_an_overrun_or_a_stuck_point_fails_with_the_same_alarm(name, steps, fault, tmp_path):
    emulation = Emulation(station(name))
    kept = recording(emulation)
    asyncio.run(passes(emulation, *steps, "wait 1s"))
    [(words, scenario, _)] = kept
    assert fault in words and fault in str(replayed(name, scenario, tmp_path)[0])


def test_a_linked_neighbour_is_replayed_without_its_seinhuis(tmp_path):
    emulation = Emulation(files.load("wantijbrug", Installation(linked=frozenset(["Ddr"]))))
    kept, controller = recording(emulation), emulation.controller

    controller.read("link.Ddr", "asked")
    assert controller.command("withdrawn Ddr", "link") is None
    asyncio.run(passes(emulation, "fail emulator", "wait 1s"))
    [(_, scenario, values)] = kept
    assert replayed("wantijbrug", scenario, tmp_path) == (None, values)


def test_a_name_with_a_line_break_adds_no_statement_and_a_flood_stays_within_a_file(tmp_path):
    emulation = Emulation(station("wantijbrug"))
    kept, controller = recording(emulation), emulation.controller
    for _ in range(4000):
        controller.command("set key.A hand", "someone\nhalt")
        controller.command("set key.A box", "someone\rhalt")
        emulation.clock.advance(0.05)
    controller.raise_fault(controller.station.parts.translated("odd\nhalt"))
    emulation.clock.advance(0)
    [(_, scenario, values)] = kept
    assert MOST_BYTES / 4 < len(scenario) < MOST_BYTES
    assert replayed("wantijbrug", scenario, tmp_path) == (None, values)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("halt\ngiven halt on", "'given' belongs before all other statements"),
        ("given key.A pocket", "value of key.A"),
        ("sense key.A hand", "input"),
        ("fitted linked Nowhere", "do not suit this station"),
    ],
)
def test_a_replay_that_was_changed_wrongly_is_unusable(text, said, tmp_path):
    with pytest.raises(InputError, match=said):
        replayed("wantijbrug", text, tmp_path)


def test_log_writes_the_chosen_fault_and_play_takes_it_on_the_emulator_only(tmp_path):
    state, scenario = tmp_path / "state", tmp_path / "unplugged.scn"
    with Running("oval", "--manual", "--state", state) as running:
        status, said = seinhuis("log", "--state", state, "--scenario", scenario)
        assert status == 2 and "holds no replay" in said
        running.do("occupy track.top", "fail emulator", "mend emulator")
        wait_until(lambda: "answers again" in seinhuis("log", "--state", state)[1])
    status, said = seinhuis("log", "oval", "--state", state, "--scenario", scenario, "--fault", 2)
    assert status == 0 and f"seinhuis play oval {scenario}" in said
    assert "it was unplugged" in scenario.read_text() and "answers again" not in scenario.read_text()
    assert seinhuis("play", "oval", scenario)[0] == 0
    assert "exists already" in seinhuis("log", "--state", state, "--scenario", scenario)[1]
    assert "--fault 9 is not kept" in seinhuis("log", "--state", state, "--scenario", scenario, "--fault", 9)[1]
    status, said = seinhuis("play", "oval", scenario, "--wiring", LAYOUTS / "oval/mega.yaml")
    assert status == 2 and "without --wiring" in said


def test_log_names_a_wrong_station_and_a_forgotten_file_name_and_play_says_what_the_outcome_means(tmp_path):
    state, scenario = tmp_path / "state", tmp_path / "overrun.scn"
    with Running("wantijbrug", "--manual", "--state", state) as running:
        running.do("train 1 on track.west toward east")
        running.await_value("track.west", "occupied")
        running.do("slide 1")
        wait_until(lambda: "passed signal" in seinhuis("log", "--state", state)[1])
    status, said = seinhuis("log", "oval", "--state", state, "--scenario", scenario)
    assert status == 2 and "is not of 'oval'" in said and "# Wantijbrug" in said
    status, said = seinhuis("log", "--state", state, "--scenario", "--follow", cwd=tmp_path)
    assert status == 2 and "looks like an option" in said
    assert seinhuis("log", "wantijbrug", "--state", state, "--scenario", scenario)[0] == 0
    status, said = seinhuis("play", "wantijbrug", scenario)
    assert status == 1 and "has raised that fault again" in said


def test_a_recording_begins_although_a_train_is_already_beyond_a_signal(tmp_path):
    emulation = played("wantijbrug", "train 1 on track.west toward east", "slide 1")
    assert emulation.controller.overruns.is_watching
    kept = recording(emulation)
    asyncio.run(passes(emulation, "fail emulator", "wait 1s"))
    _, scenario, values = kept[-1]
    assert replayed("wantijbrug", scenario, tmp_path)[1] == values


def test_a_fault_before_the_recording_has_begun_is_kept_without_a_scenario():
    clock, kept = VirtualClock(), []
    Replay(station("oval"), clock, lambda *replay: kept.append(replay)).fault("No board.")
    clock.advance(0)
    assert kept == [("No board.", "")]
