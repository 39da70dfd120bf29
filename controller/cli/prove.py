"""`seinhuis prove`."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from oxidd.util import DDMemoryError

from controller.cli import installed
from controller.cli.progress import progress_bar
from controller.cli.terminal import say
from controller.files.problems import InputError, Problem
from controller.interlocking.engine import Command, Event, Expiry
from controller.safety.prover.proof import Flaw, OutOfTimeError, Proof
from controller.station.advice import advice
from controller.station.station import Station
from controller.wiring.unguarded import Gap, unguarded
from controller.wiring.wiring import Wiring

_ASSUMPTIONS = [
    "A detector never reads clear under a train. It may read occupied, and a point may read lost, at any moment.",
    "Trains obey their signals and feeds. On an order or on sight, the driver stops short of what is in his way.",
    "Where a move on sight has brought two trains into one section, both drivers watch the other train until they have "
    "parted, whatever the signal shows. No detector can tell them apart.",
    "A board may fall silent at any moment, and then puts its own outputs to their safe values. That halts the "
    "station, as does a point that is lost under an order.",
    "Each joint stands clear of the fouling point, so a train that has left a section is clear of every line in it. "
    "A drawing cannot show that.",
    "A timer may run out at any moment.",
]
_UNWIRED = "Every section has a detector. To prove a layout as it is built, give its --wiring."
_WIRED = "Each wire goes where the wiring file says, and a point without contacts moves as it is told."


class _Stage(NamedTuple):
    """One part of the proof."""

    doing: str  # for the progress bar
    find_flaw: Callable[[], Flaw | None]
    claims: tuple[str, ...] = ()  # what holds if no flaw is found


def prove(station: Station, seconds: float, scenario: Path, wiring: Wiring | None = None) -> bool:
    say(f"Proving {station.spec.name}{' as it is wired' if wiring else ''}: exploring the locking...")
    try:
        with progress_bar() as advance:
            advance(0, "exploring the locking")
            proof = Proof(station, seconds)
            say(f"  {proof.states():,} states of levers, keys, windows, buttons and signals hold every reachable one.")
            say("  Taking each with any occupancy, order and movement...")
            stages = _stages(station, wiring, proof)
            for number, stage in enumerate(stages, 1):
                advance(number / (len(stages) + 1), stage.doing)
                if flaw := stage.find_flaw():
                    _report(station, flaw, scenario)
                    return False
                for line in stage.claims:
                    say(f"holds  {line}")
            gaps = [*unguarded(station, wiring), *installed.blind_spots(station, wiring, proof)] if wiring else []
    except OutOfTimeError:
        say(f"NOT PROVED: {seconds:g} s ran out; allow more with --seconds. That says nothing either way.")
        return False
    except (DDMemoryError, MemoryError):
        say("NOT PROVED: memory ran out. That says nothing either way.")
        return False
    _conclude(wiring, gaps)
    return True


def _stages(station: Station, wiring: Wiring | None, proof: Proof) -> list[_Stage]:
    routes = sum(len(working.routes) for working in station.workings.values())
    outputs = list(installed.outputs(station, wiring)) if wiring else None
    unseen = ", ".join(sorted(station.parts.installation.undetected))
    except_unseen = f" That leaves out a train in {unseen}, which no detector sees." if unseen else ""
    whole = f"1. A signal is off stop, or an order stands, only if its path is whole.{except_unseen}"
    apart = "2. No two such paths share track, or cross on a diamond."
    moving = f"3. Nothing moves under a train, or ahead of one that moves on a signal or an order.{except_unseen}"
    block = f"4. A block section admits one train, and a single line one direction.{except_unseen}"
    energised = "5. No output is energised against a lock: no feed is live, and no signal, motor, coil or servo worked."
    return [
        _Stage("signals and orders", proof.standing_claims, (whole, apart)),
        _Stage("points and bridges", proof.moves),
        _Stage("trains under way", proof.trains, (moving, block)),
        _Stage("outputs", lambda: proof.outputs(outputs), (energised,)),
        _Stage("reactions", proof.reactions_end),
        _Stage("setting each route", proof.routes, (f"Each of the {routes} routes can be set.",)),
        _Stage("dead ends", proof.dead_ends, ("No state is a dead end: there is always a way back to rest.",)),
    ]


def _conclude(wiring: Wiring | None, gaps: list[Gap]) -> None:
    if wiring and wiring.mode != "hardware":
        say("Note: a part of this wiring is emulated, so only its undetected sections are listed as unguarded.")
    say("Proved as far as this wiring can see and stop a train, assuming:" if gaps else "Proved, assuming:")
    for line in (*_ASSUMPTIONS, _WIRED if wiring else _UNWIRED):
        say(f"  - {line}")
    for gap in gaps:
        say(f"Not guarded: {gap}")


def _statement(station: Station, event: Event) -> str:
    """Writes one step towards a fault as a line of a scenario."""
    if isinstance(event, Command):
        return f"try {event.text}"  # so that the scenario passes once the missing lock refuses any of its steps
    if isinstance(event, Expiry):
        return f"wait {station.model.timers[event.timer].seconds:g}s"
    return f"{'occupy' if event.value == 'occupied' else 'clear'} {event.variable}"


def _report(station: Station, flaw: Flaw, scenario: Path) -> None:
    if flaw.steps is None:
        say(f"NOT PROVED: it could not be ruled out that {flaw.what}. No scenario was found that shows it.")
        return
    lines = [_statement(station, event) for event in flaw.steps]
    text = "\n".join([f"# Fault: {' '.join(flaw.what.split())}.", *lines, flaw.shown_by, ""])
    say(f"FAULT: {flaw.what}.\n" + "".join(f"  {line}\n" for line in lines))
    for note in advice(station):
        say(f"This may be why: {note}")
    try:
        scenario.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(Problem(f"cannot be written: {error.strerror}", str(scenario))) from None
    say(f"Wrote {scenario}. 'seinhuis play' fails on it for as long as the fault is there.")
