"""The prover proves every shipped station, and finds each kind of flaw that is put into a station or its wiring."""

import os
import pty
import subprocess
from dataclasses import replace

import pytest

from controller.cli import installed, prove
from controller.interlocking.conditions import ALWAYS, is_
from controller.interlocking.model import Reaction
from controller.safety.prover.proof import Proof
from controller.signalling.halt import RUNNING
from controller.station.files import load, shipped
from hil_tests.behind import CASES, LOOP
from hil_tests.prover_walk import assert_agreement_on_a_random_run
from hil_tests.support import LAYOUTS, SEINHUIS, edited, seinhuis, station, wired


@pytest.mark.parametrize("name", shipped())
def test_every_shipped_station_is_proved_on_steps_that_agree_with_the_engine(name, tmp_path, monkeypatch, capsys):
    proof = Proof(station(name), 600)
    monkeypatch.setattr(prove, "Proof", lambda *_: proof)
    assert prove.prove(station(name), 600, tmp_path / "fault.scn")
    said = capsys.readouterr().out
    assert said.count("holds  ") == 7 and "fouling point" in said
    assert_agreement_on_a_random_run(station(name).model, proof)


def extending(base, text, folder):
    (folder / "station.yaml").write_text(f"version: 1\nextends: {base}\n{text}\n")
    return folder / "station.yaml"


@pytest.mark.parametrize(
    ("base", "change", "words"),
    [
        (
            "kruiningen",
            "posts: {T: {krukjes: {1: {assumed: {krukje.8: removed}}}}}",
            "3 is given to another train",
        ),
        ("wantijbrug", "keys: {Br: {leaves_box_with: removed}}", "bridge is not detected closed"),
    ],
    ids=["A3 against D3", "the bridge key"],
)
def test_a_missing_lock_gives_a_scenario_that_fails_until_it_is_back(base, change, words, tmp_path):
    file = extending(base, change, tmp_path)
    status, said = seinhuis("prove", file, cwd=tmp_path)
    assert status == 1 and words in said, said
    status, said = seinhuis("play", file, tmp_path / "fault-1.scn")
    assert status == 1 and words in said, said
    assert seinhuis("play", base, tmp_path / "fault-1.scn")[0] == 0


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("33: {assumed: {", "33: {assumed: {grendel.1R: reverse, ", "signal.A to track.III cannot be set"),
        (
            "      WX:  {",
            "      X: {holds: {lever.Y: normal}, normal_holds: {lever.Y: normal}}\n      Y: {}\n      WX:  {",
            None,
        ),
        (
            "      WX:  {",
            "      X: {holds: {lever.X: normal}, either_way: lever.X}\n      WX:  {",
            "no way back to rest",
        ),
    ],
    ids=["a route", "a lever that never moves is no fault", "a dead end"],
)
def test_what_cannot_be_done_or_undone(old, new, words, tmp_path):
    status, said = seinhuis("prove", edited("enkhuizen/station.yaml", tmp_path, (old, new)), cwd=tmp_path)
    if words:
        assert status == 1 and words in said, said
    else:
        assert status == 0 and "Proved" in said, said


def test_a_time_out_is_no_proof(tmp_path):
    status, said = seinhuis("prove", "wantijbrug", "--seconds", 0, cwd=tmp_path)
    assert status == 1 and "NOT PROVED" in said and "holds" not in said


def test_reactions_that_undo_each_other_are_not_proved_to_end():
    loaded = load("oval")
    halted = ~RUNNING
    lever = next(name for name in loaded.model.elements if ".lever." in name)
    seesaw = [
        Reaction(halted & is_(lever, "normal"), {lever: "reverse"}),
        Reaction(halted & is_(lever, "reverse"), {lever: "normal"}),
    ]
    loaded.model = replace(loaded.model, reactions=(*seesaw, *loaded.model.reactions))
    assert lever in Proof(loaded, 600).reactions_end().what


def test_a_section_that_no_button_releases_is_a_dead_end():
    loaded = load("oval")
    rules = {text: rules for text, rules in loaded.model.rules.items() if ".button.release-" not in text}
    loaded.model = replace(loaded.model, rules=rules)
    assert "may stay held" in Proof(loaded, 600).dead_ends().what


def test_a_route_that_is_released_ahead_of_its_train_is_not_proved():
    loaded = load("wantijbrug")
    hasty = Reaction(is_("track.west", "clear"), loaded.movements.release("track.bridge"), late=True)
    loaded.model = replace(loaded.model, reactions=(*loaded.model.reactions, hasty))
    assert "may lose its route" in Proof(loaded, 600).trains().what


@pytest.mark.parametrize(
    ("feed", "when", "words"),
    [("feed.A", RUNNING, "signal.A is at stop"), ("feed.main", ALWAYS, "the station is halted")],
)
def test_a_feed_that_is_live_against_a_lock_is_a_fault(feed, when, words):
    loaded = load("wantijbrug")
    shown = (
        replace(each, cases=((when, "on"),)) if each.variable == feed else each for each in loaded.model.indications
    )
    loaded.model = replace(loaded.model, indications=tuple(shown))
    flaw = Proof(loaded, 600).outputs()
    assert flaw.steps is not None and feed in flaw.what and words in flaw.what


def test_a_pin_is_judged_by_when_it_is_energised_and_not_by_its_name(tmp_path):
    loaded, wiring = wired(tmp_path, (LAYOUTS / "wantijbrug/mega.yaml").read_text())
    assert Proof(loaded, 600).outputs(installed.outputs(loaded, wiring)) is None
    drives = {drive.element: drive for drive in wiring.drives}
    drives["feed.A"].cases = drives["feed.B"].cases
    flaw = Proof(loaded, 600).outputs(installed.outputs(loaded, wiring))
    assert f"feed.A on {drives['feed.A'].pin} can be energised" in flaw.what and flaw.steps


def test_an_undetected_section_is_listed_with_the_detector_that_would_guard_it(tmp_path):
    status, said = seinhuis("prove", "wantijbrug", "--wiring", LAYOUTS / "wantijbrug/uno.yaml", cwd=tmp_path)
    assert status == 0 and "Proved as far as this wiring can see" in said
    assert "Not guarded: track.staart is undetected" in said and "'track.staart: {detector: PIN}'" in said


@pytest.mark.parametrize("bled", [False, True])
def test_a_train_that_can_come_onto_a_dead_rail_unseen_is_listed(bled, tmp_path):
    changes = [
        ("outputs:\n", "outputs:\n  feed.D: {relay: uno.D12, active: low}\n"),
        ("uno.A5, bleed_resistor: true", f"uno.A5, bleed_resistor: {str(bled).lower()}"),
    ]
    plan = edited(LOOP, tmp_path, ("  D:  {", "  X: {at: [92, 0], faces: east}\n  D:  {"))
    wiring = edited(CASES / "wirings/current-detectors.yaml", tmp_path, *changes)
    status, said = seinhuis("prove", plan, "--wiring", wiring, cwd=tmp_path)
    is_listed = "passes signal.X can come onto the dead stop section of signal.D" in said
    assert status == 0 and is_listed == (not bled), said


@pytest.mark.parametrize("command", [["prove", "oval"], ["simulate", "oval", "--hours", "0.1", "--json"]])
def test_a_progress_bar_shows_on_a_terminal_and_stays_out_of_a_file(command, tmp_path):
    ours, theirs = pty.openpty()
    options = {"stdout": subprocess.PIPE, "stderr": theirs, "cwd": tmp_path, "env": os.environ | {"TERM": "xterm"}}
    with subprocess.Popen([SEINHUIS, *command], **options) as process:
        assert b"\x1b[" in os.read(ours, 100)
        said = process.stdout.read()
    os.close(ours)
    os.close(theirs)
    assert process.returncode == 0 and said and b"\x1b" not in said
