"""The track plans of the cases, and small ones that a test draws for itself."""

from controller.safety.prover.proof import OutOfTimeError, Proof
from controller.station.files import load
from hil_tests.support import ROOT

PLANS = {path.stem: path for path in sorted((ROOT / "hil_tests/cases/plans").glob("*.yaml"))}
DERIVED = "posts: {T: {name: Box, locking: derived}}"


def written(folder, text):
    """Writes the text as a station file, and loads it."""
    path = folder / "station.yaml"
    path.write_text(f"version: 1\nname: Test\n{text}\n")
    return load(str(path))


def changed(folder, plan, text):
    """Loads one of the plans, extended by the text."""
    return written(folder, f"extends: {PLANS[plan]}\n{text}")


def flaw_of(station, seconds=600):
    """Says why the station is not proved. Gives None if it is."""
    try:
        flaw = Proof(station, seconds).first_flaw()
        return flaw and flaw.what
    except OutOfTimeError:
        return "time ran out"
