"""The rulebooks hold where a second train, an order or a lost point tries them, wherever that can occur."""

from itertools import combinations

import pytest

from controller.apparatus.roads.crossing import Crossing
from controller.emulator.stock import ORDINARY
from controller.interlocking import engine
from controller.operation.emulation import Emulation
from controller.operation.goals import by_hand
from controller.station.files import load, shipped
from hil_tests.support import CLEAR_A, played, station

ERAS = ["kruiningen", "kruiningen-1939"]
SEALED_ORDER = "unseal T.button.release-order\n press T.button.release-order"
EBO_SHUT = "set T.barriers closed\n press T.button.medewerking"
THROUGH_AR = [
    "set T.button.701 up\n press T.exit.2\n set T.button.711 up\n press T.exit.Bzl\n set T.button.720 up",
    "set T.button.716 up\n press T.exit.1\n set T.button.708 up\n press T.exit.704",
    "set T.button.704 up\n press T.exit.Rb",
]
THROUGH_MIDDELBURG = [
    "set T.button.623 up\n press T.exit.1\n set T.button.651 up\n press T.exit.Vs",
    "set T.button.660 up\n press T.exit.2\n set T.button.636 up\n press T.exit.Gs",
    EBO_SHUT,
]


def in_its_own_time(loaded, *lines):
    """Gives the commands on an emulator whose trains and mechanisms take time, and where only feeds stop a train."""
    emulation = Emulation(loaded, instant=False, stock=lambda: ORDINARY)
    emulation.railway.drivers.watch = False
    for command in (line for text in lines for line in text.splitlines()):
        emulation.clock.advance(25 if "medewerking" in command else 1)
        assert emulation.desk.run(command, "test") is None, command
    return emulation


def warning_at_each_ahob(emulation):
    """Runs train 1 through. Gives the seconds for which each ahob had warned when its head came to the road."""
    roads = {name: road for name, road in emulation.railway.plan.roads.items() if road.kind == "ahob"}
    train = emulation.railway.trains["1"]
    since = dict.fromkeys(roads, emulation.clock.time())
    warned = {}

    def is_on(road):
        outline = train.outline()
        if not outline:
            return False
        left, right = sorted(x for x, _ in (outline[0], outline[-1]))
        return left < road.at[0] < right

    for _ in range(3000):
        emulation.clock.advance(0.05)
        now = emulation.clock.time()
        for name, road in roads.items():
            if emulation.controller.values[name] == "idle":
                since[name] = now
            if is_on(road):
                warned.setdefault(name, now - since[name])
    return warned


@pytest.mark.parametrize(
    ("name", "routes", "sender"),
    [
        ("kruiningen-ar", THROUGH_AR, "Rb"),
        ("kruiningen-ar", THROUGH_AR, "Bzl"),
        ("middelburg", THROUGH_MIDDELBURG, "Gs"),
        ("middelburg", THROUGH_MIDDELBURG, "Vs"),
    ],
)
def test_a_through_train_finds_every_ahob_shut(name, routes, sender):
    emulation = in_its_own_time(station(name), *routes, f"train 1 from {sender}")
    emulation.desk.run("drive 1", "test")
    warned = warning_at_each_ahob(emulation)
    assert len(warned) == 2 and min(warned.values()) >= 17
    assert (emulation.railway.accidents, emulation.railway.trains["1"].pieces) == ([], [])


def test_an_open_crossing_under_a_train_is_an_accident(monkeypatch):
    monkeypatch.setattr(Crossing, "_stop_section", lambda *_: None)
    emulation = in_its_own_time(load("middelburg"), "train 1 from Gs", "drive 1")
    emulation.clock.advance(10)
    assert list(map(str, emulation.railway.accidents)) == ["train 1 ran over the open crossing.63.9"]


def test_a_signal_in_its_delay_does_not_clear_by_itself_after_a_halt():
    played(
        "kruiningen-ar",
        "train 1 on track.Rb.in toward Bzl\n set T.button.701 in\n press T.exit.2\n wait 5s\n halt\n resume",
        "wait 60s\n expect signal.701 stop\n expect route.701 set",
    )


@pytest.mark.parametrize("first", ["stop", "door"])
@pytest.mark.parametrize("second", ["stop", "door"])
@pytest.mark.parametrize("keyed_at", ["622", "Arn"])
def test_each_train_to_goes_keeps_its_own_answer(first, second, keyed_at):
    def passes(train, answer):
        waits = f"expect signal.P618 {'stop' if answer == 'stop' else 'not stop'}"
        return f"drive {train} to track.Arn\n wait 18s\n {waits}\n wait 30s\n drive {train}\n expect train.{train} Gs"

    position = "down" if keyed_at == "622" else "in"
    played(
        "middelburg",
        EBO_SHUT,
        f"train a on track.2 toward Gs\n set T.button.636 in\n press T.button.{first}\n press T.exit.Gs",
        f"drive a to track.{keyed_at}\n train b on track.2 toward Gs",
        f"set T.button.636 {position}\n press T.button.{second}\n press T.exit.Gs",
        "drive b to track.67.5.out",
        passes("a", first),
        passes("b", second),
    )


def test_the_next_train_from_704_does_not_change_the_one_at_krabbendijke():
    played(
        "kruiningen-ar",
        "train a on track.east.s toward Rb\n set T.button.704 in\n press T.exit.Rb\n expect route.704 free",
        "press T.button.stop\n wait 16s\n drive a\n expect train.a track.Kb",
        "set T.button.704 down\n press T.exit.Rb\n press T.button.door\n wait 20s\n expect signal.P872 stop",
        "wait 28s\n expect signal.P872 not stop",
    )


@pytest.mark.parametrize("name", ERAS)
def test_krukjes_whose_routes_share_track_lock_each_other(name):
    loaded = station(name)
    track = {}
    for number, krukje in loaded.spec.posts["T"].krukjes.items():
        signal = krukje.frees[0].replace("lever", "signal")
        track[f"T.krukje.{number}"] = set(loaded.workings[signal].sections)
    sharing = [(one, other) for one, other in combinations(track, 2) if track[one] & track[other]]
    assert len(sharing) == 9
    rest = engine.start(loaded.model).values
    for one, other in [*sharing, *map(reversed, sharing)]:
        [rule] = loaded.model.rules[f"set {one} reverse"]
        unmet = [need for need in rule.needs if need.met(rest) and not need.met(rest | {other: "reverse"})]
        assert unmet, (one, other)


def points_that_move_together(spec):
    """Gives the set of points of each lever, and of each knob on a relay panel."""
    levers = [lever for post in spec.posts.values() for lever in post.levers.values()]
    knobs = spec.relay_panel.knobs.values() if spec.relay_panel else ()
    on_levers = [{f"point.{name}" for name in lever.points} for lever in levers]
    on_knobs = [{*knob.reverse, *knob.left, *knob.right} for knob in knobs]
    return on_levers + on_knobs


@pytest.mark.parametrize("name", shipped())
def test_no_signal_stays_off_when_the_other_end_of_a_crossover_is_lost(name):
    loaded = station(name)
    groups = points_that_move_together(loaded.spec)
    for working in loaded.workings.values():
        for route in working.routes:
            touched = [group for group in groups if group & route.lies.keys()]
            others = set().union(*touched) - route.lies.keys()
            moves = loaded.planner.plan(engine.start(loaded.model), working.cleared_for(route), by_hand(False))
            state = engine.start(loaded.model)
            for move in moves or ():
                state = loaded.planner.perform(state, move.event)
            for other in others:
                assert working.off.holds(state.values)
                lost = engine.step(loaded.model, state, engine.Reading(f"{other}:lies", "lost"), 0).state
                assert not working.off.holds(lost.values), (working.signal.id, other)


@pytest.mark.parametrize("name", ERAS)
@pytest.mark.parametrize(
    ("track", "line", "neighbour", "window"), [("I", "Kb.out", "Kb", 4), ("II", "Bzl.out", "Bzl", 5)]
)
def test_an_order_needs_the_closed_block_and_uses_it_up(name, track, line, neighbour, window):
    played(
        name,
        f"train 1 on track.{track} toward {neighbour}\n refuse shunt 1 to track.{line} because T.window.{window}",
        f"press {neighbour}.unblock\n shunt 1 to track.{line}\n train 2 on track.{track} toward {neighbour}",
        f"refuse shunt 2 to track.{line}\n press T.window.{window}\n refuse press {neighbour}.unblock",
        f"drive 1\n expect train.1 {neighbour}\n press {neighbour}.unblock\n shunt 2 to track.{line}",
    )


@pytest.mark.parametrize(("track", "line", "toward"), [("II", "Kb.in", "Kb"), ("I", "Bzl.in", "Bzl")])
def test_only_a_seal_sends_an_order_the_wrong_way_and_only_once(track, line, toward):
    out, back = f"shunt 1 to track.{line}", f"shunt 1 to track.{track}"
    played(
        "kruiningen",
        f"train 1 on track.{track} toward {toward}\n refuse {out}",
        SEALED_ORDER,
        out,
        back,
        f"refuse {out}",
    )


def test_a_seal_lets_an_order_fetch_a_train_that_has_failed():
    played(
        "enkhuizen",
        "train 1 from Bkg\n press Bkg.send\n drive 1\n press Bkg.block\n train 2 on track.III toward Bkg",
        "set T.lever.U reverse\n refuse shunt 2 to track.rail because T.barriers\n set T.barriers closed",
        "refuse shunt 2 to track.line",
        SEALED_ORDER,
        "order track.III to track.line\n refuse set T.barriers open because order",
    )


def test_an_order_passes_a_block_post_only_as_a_train_may():
    played(
        "wantijbrug",
        "train 1 on track.west toward Sdt\n refuse shunt 1 to track.bank because line",
        "remove 1\n press Sdt.yield\n train 1 on track.west toward Sdt\n shunt 1 to track.bank",
        "refuse shunt 1 to track.west",
    )


def test_key_ok_takes_out_one_train_and_opens_oostdijk_only_with_it():
    played(
        "kruiningen",
        "set key.Ok hand\n refuse set key.Ok lock\n set key.Ok train\n train 1 on track.I toward Kb",
        "shunt 1 to track.Kb.out\n train 2 on track.I toward Kb\n refuse shunt 2 to track.Kb.out",
        "remove 2\n shunt 1 to track.I\n set key.Ok hand\n set key.Ok frame",
    )


@pytest.mark.parametrize("name", ERAS)
def test_the_spervenstertje_shows_white_before_each_half_turn(name):
    def turn_to(position):
        return (
            "press Vlk.kruk\n expect Vlk.sper white\n set Vlk.kruk half\n expect Vlk.sper blue\n"
            f"refuse set Vlk.kruk {position} because Vlk.sper\n wait 3s\n expect Vlk.sper white\n"
            f"set Vlk.kruk {position}\n expect Vlk.sper blue"
        )

    played(
        name,
        "refuse press Vlk.kruk\n press T.button.toest",
        turn_to("reverse"),
        "set bridge open\n refuse press Vlk.kruk\n set bridge closed",
        turn_to("normal"),
    )


def test_a_refusal_says_at_which_post_a_window_is():
    refusal = played("kruiningen").desk.run("set T.krukje.1 reverse", "test")
    assert "Window 1 at T is blocked" in refusal.message


def test_a_call_is_shown_and_changes_nothing():
    emulation = played("wantijbrug")
    before = emulation.controller.values
    assert emulation.desk.run("call Sdt to Wijb", "test") is None
    assert [call.words.en for call in emulation.desk.telephone.calls] == [
        "Sliedrecht calls Wantijbrug: a train is coming."
    ]
    assert emulation.controller.values == before
    played("wantijbrug", *CLEAR_A, "expect signal.A proceed")
