"""Shipped wirings with shorter times than a layout has, so that a scenario on simulated boards takes seconds."""

from hil_tests.support import edited

QUICK = [("bleed_resistor: true", "bleed_resistor: true, clear_after: 100 ms"), ("600 ms", "100 ms")]
QUICK_SERVOS = [("time: 4 s", "time: 200 ms"), ("1600}}", "1600}, time: 200 ms}")]


def arduino_wiring(kind, port, folder):
    travel = [("4.2 s", "400 ms"), ("1.2 s", "400 ms")] if kind == "uno" else []
    return edited(f"wantijbrug/{kind}.yaml", folder, ("/dev/ttyACM*", str(port)), *QUICK, *QUICK_SERVOS, *travel)
