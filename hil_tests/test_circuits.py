"""The circuits of docs/circuits.md in ngspice, the figures that it gives for them, and the list of their parts."""

import re
from itertools import pairwise, product

import pytest

from controller.sheet.parts import table as parts_table
from controller.wiring.files import load_wiring
from controller.wiring.wiring import OCCUPIED_SECONDS
from firmware_bridge.board import BEAT_SECONDS
from hil_tests.circuits import guide, pictures
from hil_tests.circuits.spice import simulate
from hil_tests.support import LAYOUTS, ROOT, edited, station

AXLE, DECODER, OPEN = 10e3, 1e3, 1e12
# A detector is least keen with a weak opto-coupler, warm diodes and an Arduino's strong pull-up.
DULL = {"ratio": 0.2, "diodes": 85, "logic": 5, "pull_up": 20e3}
KEEN = {"ratio": 3, "diodes": 27, "logic": 3.3, "pull_up": 100e3}
SETTLED = f"tran 10u {OCCUPIED_SECONDS}"
PULLS_IN, DROPS = 3.75, 0.5
MODULES = ("pnp", "opto", "lamp")


def as_in_the_guide(row, *simulated, within=0.0):
    assert guide.figures(row) == pytest.approx(simulated, rel=0.1, abs=within), row


def level(volts, logic):
    return "low" if max(volts) < 0.2 * logic else "high" if min(volts) > 0.8 * logic else "unsure"


def active(traces, logic=5):
    """The pins of the layout that are low in the last millisecond. All others must be high."""
    start = next(n for n, time in enumerate(traces["time"]) if time > traces["time"][-1] - 1e-3)
    levels = {name: level(traces[f"v({name})"][start:], logic) for name in ("power", "west", "bank", "east")}
    assert "unsure" not in levels.values(), levels
    return {name for name, each in levels.items() if each == "low"}


def first(traces, axis, name, holds):
    return next(at for at, value in zip(traces[axis], traces[name], strict=True) if holds(value))


def lowest_voltage(corner, pin):
    """The DC voltage at which this pin goes low, and the current then, with an axle on a dead rail."""
    sweep = simulate("section", "dc Vtrack 0 12 0.05", bleed=guide.values()["R1"], **corner)
    axes = ("v(booster)", "i(v.xsection.vmeter)")
    return [first(sweep, axis, pin, lambda volts: volts < 0.2 * corner["logic"]) for axis in axes]


def axle_milliamperes(**settings):
    traces = simulate("feeds", "tran 100u 20m", volts=12, dcc=0, **settings)
    return traces["i(v.xbank.vmeter)"][-1] * 1e3


@pytest.mark.parametrize("volts", [12, 22])
def test_a_locomotive_takes_a_shared_bleed_resistor_from_an_axle_elsewhere(volts):
    halted = {"main": 0, "main_bleed": 10e3, "in_bank": AXLE, "volts": volts, "dcc": 0}
    assert active(simulate("feeds", "tran 100u 20m", in_west=OPEN, **halted)) == {"power", "bank"}
    assert active(simulate("feeds", "tran 100u 20m", **halted)) == {"power", "west"}
    assert "bank" not in active(simulate("feeds", SETTLED, **halted | {"dcc": 1, "in_west": DECODER}))


def test_bleed_resistors_of_10k_leave_too_little_for_a_detector_of_1_ma():
    across_each = {"in_stop": AXLE, "stop": 0, "bank_bleed": 10e3, "stop_bleed": OPEN, "chained_bleed": 10e3}
    currents = {
        "10k across a stop section's contact": axle_milliamperes(**across_each),
        "10k across each of two contacts in series": axle_milliamperes(feed=0, **across_each),
        "10k across the open main feed": axle_milliamperes(main=0, main_bleed=10e3, in_bank=AXLE),
    }
    assert max(currents.values()) < 0.6
    for row, current in currents.items():
        as_in_the_guide(row, current)
    as_in_the_guide("R1 from the detector to each dead rail", axle_milliamperes(in_stop=AXLE, feed=0, stop=0))
    assert "bank" not in active(simulate("feeds", SETTLED, volts=12, feed=0, **across_each, **DULL))


@pytest.mark.parametrize("dropped", [{"main": 0}, {"k": 0}, {"k": 0, "main_bleed": 10e3}], ids=str)
def test_every_detector_is_blind_without_the_main_feed_or_k(dropped):
    traces = simulate("feeds", SETTLED, volts=22, in_bank=AXLE, **dropped, **KEEN)
    assert active(traces, KEEN["logic"]) == {"power"}


@pytest.mark.parametrize("corner", [DULL, KEEN], ids=["dull", "keen"])
@pytest.mark.parametrize(("volts", "dcc"), [(12, 1), (16, 1), (22, 1), (9, 0), (-9, 0), (16, 0)])
def test_an_axle_behind_two_open_contacts_is_seen_while_a_locomotive_runs_elsewhere(volts, dcc, corner):
    """The axle has a fifth more than the guide allows, and the empty section has all the wiring that it allows."""
    dead = {"feed": 0, "stop": 0, "in_stop": 1.2 * AXLE, "wiring": 300e-12}
    traces = simulate("feeds", SETTLED, volts=volts, dcc=dcc, **dead, **corner)
    assert active(traces, corner["logic"]) == {"power", "west", "bank"}


@pytest.mark.parametrize(("feed", "stop"), list(product((0, 1), repeat=2)))
def test_a_dead_rail_is_seen_only_through_its_bleed_resistor(feed, stop):
    for place, live in (("in_bank", feed), ("in_stop", feed and stop)):
        settings = {"volts": 12, "dcc": 0, "feed": feed, "stop": stop, place: AXLE, **DULL}
        assert "bank" in active(simulate("feeds", "tran 100u 5m", **settings))
        without = simulate("feeds", "tran 100u 5m", bank_bleed=OPEN, stop_bleed=OPEN, **settings)
        assert ("bank" in active(without)) == bool(live)


def test_a_locomotive_on_a_dead_rail_is_seen_and_gets_too_little_to_move():
    traces = simulate("feeds", SETTLED, volts=22, dcc=0, stop=0, in_stop=24, in_west=AXLE, **DULL)
    assert active(traces) == {"power", "west", "bank"}
    current = traces["i(v.xbank.vmeter)"][-1]
    assert current < 10e-3 and "at most 10 mA through R1" in guide.text()
    assert current**2 * guide.values()["R1"] < 0.5 / 2


def test_the_power_sensor_shows_the_trip_that_silences_the_detectors():
    traces = simulate("feeds", "tran 50u 40m", volts=22, dcc=0, in_bank=AXLE, off=10e-3, **KEEN)
    assert active(traces, KEEN["logic"]) == set()
    pins = [traces[f"v({name})"] for name in ("power", "west", "bank")]
    ends = [max(t for t, volts in zip(traces["time"], pin, strict=True) if volts < 0.8 * KEEN["logic"]) for pin in pins]
    assert min(ends) > 10e-3 and max(ends) - min(ends) < 1e-3
    as_in_the_guide("from the end of the current to a high pin", (max(ends) - 10e-3) * 1e3)


def test_detectors_wake_with_the_power_and_hold_over_a_railcom_cutout():
    traces = simulate("feeds", "tran 10u 7m", volts=12, stop=0, in_stop=AXLE, off=5e-3, back=5.488e-3, **DULL)
    for name, row in (("power", "the power sensor"), ("bank", "an axle on a dead rail")):
        woke = first(traces, "time", f"v({name})", lambda volts: volts < 1)
        as_in_the_guide(f"from track power to a low pin, for {row}", woke * 1e3)
        later = [volts for time, volts in zip(traces["time"], traces[f"v({name})"], strict=True) if time > 4e-3]
        assert level(later, 5) == "low"


def test_on_dc_the_power_reads_off_before_an_axle_is_lost():
    (keen, keen_current), (dull, dull_current) = (lowest_voltage(corner, "v(pin)") for corner in (KEEN, DULL))
    sensor = [lowest_voltage(corner, "v(power)")[0] for corner in (KEEN, DULL)]
    assert dull + 0.5 < min(sensor) and max(sensor) + 0.5 < 9
    as_in_the_guide("threshold on DC", keen_current * 1e3, dull_current * 1e3)
    as_in_the_guide("lowest DC voltage for a 10k axle on a dead rail", keen, dull)
    as_in_the_guide("the sensor's threshold", *sensor)


def test_the_detectors_threshold_on_dcc():
    """A twelfth more than the guide's threshold is seen, and a twelfth less is not. About 11 V lies over the load."""
    for corner, milliamperes in zip((KEEN, DULL), guide.figures("threshold on DCC"), strict=True):
        for factor, seen in ((13 / 12, True), (11 / 12, False)):
            traces = simulate("section", SETTLED, volts=12, dcc=1, load=11e3 / (milliamperes * factor), **corner)
            assert (level(traces["v(pin)"][-50:], corner["logic"]) == "low") == seen, (corner, factor)


def test_the_detectors_drop_and_its_opto_coupler_in_a_short_circuit():
    for row, load in (("half an ampere", 26), ("two amperes", 6.2)):
        as_in_the_guide(row, 16 - simulate("section", "op", load=load)["v(rail)"][0])
    short = simulate("section", "op", volts=22, load=1.7)
    assert short["i(v.xsection.vmeter)"][0] > 10
    assert short["i(v.xsection.xstage.xopto.vforward)"][0] < 50e-3 * 0.6


def test_three_warm_diodes_each_way_would_lose_an_axle():
    for fourth, expected in ((0, "high"), (1, "low")):
        assert level(simulate("section", "op", volts=9, fourth=fourth, **DULL)["v(pin)"], 5) == expected


@pytest.mark.parametrize("corner", [DULL, KEEN], ids=["dull", "keen"])
def test_the_isolated_rail_of_two_rail_track_needs_power_and_a_resistor_axle(corner):
    for volts, load, expected in ((12, AXLE, "low"), (-12, DECODER, "low"), (22, 1e6, "high"), (0, AXLE, "high")):
        assert level(simulate("section", "op", volts=volts, load=load, **corner)["v(pin)"], corner["logic"]) == expected


@pytest.mark.parametrize(("ratio", "logic", "supply"), [(0.2, 5, 11.4), (3, 3.3, 12.6)])
def test_the_isolated_rail_of_three_rail_track_needs_no_track_power(ratio, logic, supply):
    board = {"ratio": ratio, "logic": logic, "supply": supply}
    for axle, expected in ((0.1, "low"), (680, "low"), (3.3e3, "high"), (OPEN, "high")):
        assert level(simulate("three_rail", "dc Vcentre -22 22 22", axle=axle, **board)["v(pin)"], logic) == expected
    reversing = simulate("three_rail", "dc Vcentre -34 34 68", locomotive=24, **board)
    assert level(reversing["v(pin)"], logic) == "low"
    assert max(map(abs, reversing["i(vsupply)"])) < 50e-3 / 2


@pytest.mark.parametrize(("logic", "pull_up"), [(3.3, 73e3), (5, 20e3)])
def test_a_rail_contact_passes_a_pulse_of_2_ms(logic, pull_up):
    traces = simulate("contact", "tran 5u 4m", logic=logic, pull_up=pull_up)
    low = [time for time, volts in zip(traces["time"], traces["v(pin)"], strict=True) if volts < 0.2 * logic]
    assert low[-1] - low[0] == pytest.approx(2e-3, rel=0.02)
    assert level(traces["v(pin)"][-10:], logic) == "high"


def relay_states(kinds, on, off, **driver):
    """The worst coil voltage while on, off, floating and with a dead board, and the highest voltage on the pin."""
    weak, strong = {"supply": 4.75, "ratio": 0.5}, {"supply": 5.25, "ratio": 6}
    states = [weak | {on: 1}, strong | {off: 1}, strong, strong | {"logic": 0}]
    runs = [[simulate("relay", "op", **driver | state | {kind: 1}) for kind in kinds] for state in states]
    coils = [[run["v(coil)"][0] for run in each] for each in runs]
    return [min(coils[0]), *map(max, coils[1:])], max(run["v(pin)"][0] for each in runs for run in each)


def test_a_5_v_module_straight_on_a_pin_of_3_3_v_never_switches_off():
    coil, pin = relay_states(MODULES, "low", "high", direct=1)
    assert min(coil) > PULLS_IN and pin > 3.3 + 0.3
    as_in_the_guide("straight from a Pi's pin, which fails", *coil)
    stays_on = {k for k in MODULES if simulate("relay", "op", direct=1, high=1, **{k: 1})["v(coil)"][0] > DROPS}
    assert stays_on == {"pnp", "opto"}


def test_taking_the_jumper_off_is_no_cure_on_a_pi():
    assert simulate("relay", "op", direct=1, split=1, low=1, lamp=1, ratio=0.5)["v(coil)"][0] < PULLS_IN


@pytest.mark.parametrize("kind", MODULES)
def test_with_the_jumper_on_a_module_pulls_in_when_its_arduino_loses_power(kind):
    assert simulate("relay", "op", direct=1, logic=0, **{kind: 1})["v(coil)"][0] > PULLS_IN


@pytest.mark.parametrize(
    ("row", "kinds", "on", "off", "driver"),
    [
        ("Arduino, jumper off", ("opto", "lamp"), "low", "high", {"logic": 5, "direct": 1, "split": 1}),
        ("level shifter", MODULES, "low", "high", {"logic": 3.3, "shifter": 1}),
        ("level shifter", MODULES, "low", "high", {"logic": 5, "shifter": 1}),
        ("inverter", (*MODULES, "bare"), "high", "low", {"logic": 3.3, "inverter": 1}),
    ],
)
def test_a_relay_is_on_only_while_its_pin_is_driven_active(row, kinds, on, off, driver):
    coil, pin = relay_states(kinds, on, off, **driver)
    assert coil[0] > PULLS_IN * 1.2 and max(coil[1:]) < DROPS / 2
    assert pin < driver["logic"] + 0.05
    as_in_the_guide(row, *coil, within=0.05)


def test_the_i2c_bus_keeps_to_its_standard_on_3_3_v_only():
    one, four, on_5_v = (simulate("i2c", "tran 10n 12u", **each) for each in ({}, {"boards": 4}, {"vcc": 5}))
    pairs = list(zip(one["time"], one["v(line)"], strict=True))
    start, end = (max(time for time, volts in pairs if volts < share * 3.3) for share in (0.3, 0.7))
    sunk = [current for time, current in zip(four["time"], four["i(vsink)"], strict=True) if time < 5e-6][-1]
    assert end - start < 1e-6 and sunk < 3e-3 and min(four["v(line)"]) < 0.2 * 3.3
    as_in_the_guide("rise time, with one board", (end - start) * 1e9)
    as_in_the_guide("current of a low line, with four boards", sunk * 1e3)
    assert one["v(oe)"][0] > 0.8 * 3.3
    assert 3.5 < on_5_v["v(line)"][0] < 0.8 * 5


def test_a_capacitor_throws_one_coil_and_recharges_in_time():
    def joules(traces, coils):
        points = [(t, (i / coils) ** 2 * 4) for t, i in zip(traces["time"], traces["i(vcoil)"], strict=True)]
        return sum((t2 - t1) * (p1 + p2) / 2 for (t1, p1), (t2, p2) in pairwise(points) if t2 < 21e-3)

    alone, together = (simulate("coil", "tran 100u 140m", coils=coils) for coils in (1, 2))
    assert joules(together, 2) < 0.6 * joules(alone, 1)
    assert alone["i(vcoil)"][-1] ** 2 * guide.values()["R13"] < 10
    as_in_the_guide("peak current, alone", max(alone["i(vcoil)"]))
    as_in_the_guide("energy in the first 20 ms, alone", joules(alone, 1))
    as_in_the_guide("energy in the first 20 ms, if two fire together", joules(together, 2))
    as_in_the_guide("current if a pin sticks", alone["i(vcoil)"][-1])
    large = simulate("coil", "tran 1m 800m", capacity=1.2)
    recharge = max(t for t, volts in zip(large["time"], large["v(store)"], strict=True) if volts < 0.95 * 18) - 0.151
    assert recharge < 0.5 * 0.8 and max(large["v(drain)"]) < 20
    as_in_the_guide("recharge to 95 %, with a capacitor that is a fifth too large", recharge * 1e3)


def test_the_watchdog_outlasts_the_heartbeat_with_a_capacitor_that_is_a_fifth_too_small():
    shortest, longest = (factor * guide.values()["R18"] * guide.values()["C5"] for factor in (0.45, 0.55))
    assert f"K drops {shortest * 1e3:.0f} to {longest * 1e3:.0f} ms" in guide.text()
    assert 0.8 * shortest > 1.5 * 2 * BEAT_SECONDS


def parts(path):
    return {part: int(number) for number, part in parts_table(load_wiring(station("wantijbrug"), path)[1]).rows}


@pytest.mark.parametrize(
    ("file", "changes", "expected"),
    [
        (
            "pi.yaml",
            [],
            {
                "level shifter": 8,
                "JD-VCC": 0,
                "bleed": 4,
                "detector": 7,
                "74HC123": 1,
                "RESET": 1,
                "OE": 1,
                "coil supply": 0,
            },
        ),
        ("pi.yaml", [(", heartbeat: 17, enable: 4", "")], {"74HC123": 0, "inverter": 0, "OE": 0, "RESET": 1}),
        ("pi.yaml", [("io.A7, active: low", "servos.15, active: high")], {"level shifter": 7, "inverter": 2}),
        ("pi.yaml", [("{motor: pi.2", "{solenoid: pi.2")], {"IRLZ44N": 2, "74HCT125": 2, "coil supply": 1}),
        ("mega.yaml", [], {"level shifter": 0, "JD-VCC": 9, "bleed": 4, "IRLZ44N": 2, "74HCT125": 0, "coil supply": 1}),
        (
            "mega.yaml",
            [("active: high", "active: low")],
            {"JD-VCC": 11, "IRLZ44N": 0, "1N5401 across": 2, "coil supply": 1},
        ),
        ("uno.yaml", [], {"JD-VCC": 5, "bleed": 3, "opto stage": 6, "74HC123": 0, "RESET": 0}),
        ("uno.yaml", [("A3, bleed_resistor: true", "A3")], {"bleed": 2}),
        ("uno.yaml", [("bleed_resistor: true", "active: high")], {"bleed": 0, "opto stage": 0, "while clear": 6}),
        ("mega.yaml", [("detector: mega.A6, bleed_resistor: true", "entry: mega.A6, exit: mega.A7")], {"reed": 2}),
        ("bench.yaml", [], {"relay": 0, "bleed": 0, "servos alone": 1}),
    ],
)
def test_the_sheet_lists_the_parts_of_the_guide(file, changes, expected, tmp_path):
    listed = parts(edited(f"wantijbrug/{file}", tmp_path, *changes))
    assert {word: sum(number for part, number in listed.items() if word in part) for word in expected} == expected
    assert guide.values_in("\n".join(listed)).items() <= guide.values().items()


def test_the_guides_drawings_have_todays_labels():
    def labels(picture):
        return re.findall(r">([^<]+)</t", picture)

    drawn = {name: labels(picture) for name, picture in pictures.drawn()}
    assert drawn == {path.name: labels(path.read_text()) for path in pictures.FOLDER.iterdir()}, "give 'make pictures'"
    assert "R1 2.2k" in drawn["layout.svg"]
    assert [name for name in drawn if f"(circuits/{name})" not in guide.text()] == []


def test_the_shopping_list_has_every_resistor_and_capacitor_of_its_wiring():
    rows = re.findall(r"(?m)^\| (\d+) \|([^|]*)", (ROOT / "docs/hardware.md").read_text())
    to_buy = {
        part: int(number) / len(guide.values_in(words))
        for number, words in rows
        for part in guide.values_in(words).items()
    }
    on_the_sheet = parts(LAYOUTS / "wantijbrug/uno.yaml")
    assert to_buy == {part: number for words, number in on_the_sheet.items() for part in guide.values_in(words).items()}
