"""`seinhuis play`."""

from pathlib import Path

from controller.cli import session
from controller.cli.terminal import Terminal, say
from controller.emulator.board import EMULATOR
from controller.files.problems import InputError, Problem
from controller.operation.bench import Bench, RealTimePlayer
from controller.operation.desk import CommandDesk
from controller.operation.emulation import Emulation
from controller.operation.language import Language
from controller.operation.scenario import Scenario, read_installation, read_scenario
from controller.signalling.parts import Installation
from controller.station.station import Station, compile_station
from controller.wiring.files import load_wiring
from controller.wiring.wiring import Wiring


async def play(station: Station, files: list[Path], wiring_file: Path | None) -> bool:
    station, wiring = load_wiring(station, wiring_file) if wiring_file else (station, None)
    scenarios = _read_all(station, files, wiring)
    terminal = Terminal() if wiring else None
    failures = 0
    for fitted, scenario in scenarios:
        if wiring and terminal:
            failure = await _on_layout(station, wiring, scenario, terminal)
        else:
            failure = await Emulation(fitted).play(scenario)
        say(f"FAIL {failure}" if failure else f"ok   {scenario.file}")
        if scenario.is_replay:
            say(f"     {_outcome_of_replay(scenario, failure)}")
        if failure:
            failures += 1
    say(f"{len(scenarios) - failures} of {len(scenarios)} scenarios passed")
    return not failures


def _outcome_of_replay(scenario: Scenario, failure: Problem | None) -> str:
    """A replay ends by expecting no fault, so it is one that fails there that has done its work."""
    if not failure:
        return "The replay ran to its end, and raised no fault again. The comments in it tell what happened."
    last_line, _ = scenario.lines[-1]
    if failure.line == last_line:
        return "The replay ran to its end, and has raised that fault again."
    return "The replay went differently from the recording. Has the station file been changed since?"


def _read_all(station: Station, files: list[Path], wiring: Wiring | None) -> list[tuple[Station, Scenario]]:
    scenarios: list[tuple[Station, Scenario]] = []
    problems: list[Problem] = []
    for path in files:
        try:
            scenarios.append(read_as_fitted(station, path, wiring))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return scenarios


def read_as_fitted(station: Station, path: Path, wiring: Wiring | None) -> tuple[Station, Scenario]:
    """Returns the scenario, and the station as the scenario says that it was fitted."""
    installation = read_installation(path)
    if installation != Installation():
        try:
            station = compile_station(station.spec, installation)
        except InputError as error:
            raise InputError(Problem(f"its 'fitted' lines do not suit this station: {error}", str(path))) from None
    scenario = read_scenario(path, Language(station, [EMULATOR, *(wiring.boards if wiring else ())]))
    if wiring and scenario.is_replay:
        cause = "is a replay, which sets the state past the locks; play it on the emulator, without --wiring"
        raise InputError(Problem(cause, str(path)))
    return station, scenario


async def _on_layout(station: Station, wiring: Wiring, scenario: Scenario, terminal: Terminal) -> Problem | None:
    async def ask(question: str) -> str:
        say(question)
        if (answer := await terminal.line()) is None:
            raise InputError("playing on a real layout needs a person at the terminal")
        return answer

    session.stop_on_signals()
    trains_are_real = wiring.mode == "hardware"
    if trains_are_real:
        await ask(f"{scenario.file} starts from rest. Take every train off our track, then press Enter.")
    async with session.running(station, wiring) as controller:
        await session.first_answers(controller)
        if controller.silent:
            raise InputError(*(fault.en for fault in controller.faults()))
        player = Bench(controller, ask) if trains_are_real else RealTimePlayer(CommandDesk(controller))
        for section in station.plan.sections:
            controller.inputs.vouch(section)
        controller.command("resume", "start")
        await player.settle()
        return await player.play(scenario)
