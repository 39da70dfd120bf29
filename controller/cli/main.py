"""The commands and their options. Each command imports its own machinery, so that the others start quickly."""

import gc
import itertools
import sys
from collections.abc import Coroutine
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from controller.allotting import kit
from controller.cli.terminal import say
from controller.files.problems import InputError
from controller.files.text import guessed_lines
from controller.station import files
from controller.station.advice import advice
from controller.station.station import Station
from firmware_bridge.board import NoSuchHardwareError

if TYPE_CHECKING:
    from controller.wiring.wiring import Wiring

app = typer.Typer(help="A signal box for model railways.", no_args_is_help=True, pretty_exceptions_enable=False)


def _shipped_stations(incomplete: str) -> list[str]:
    """Completes a station's name for the shell's Tab key. When no name fits, the shell offers files."""
    return [name for name in files.shipped() if name.startswith(incomplete)]


StationName = Annotated[
    str,
    typer.Argument(
        metavar="STATION", help="A shipped station's name, or a station file.", autocompletion=_shipped_stations
    ),
]
WiringFile = Annotated[Path | None, typer.Option(metavar="FILE", help="The wiring file of a real layout.")]
RequiredWiring = Annotated[Path, typer.Option(metavar="FILE", help="The wiring file.")]
TimetableFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Run trains to this timetable.")]
WebPort = Annotated[int | None, typer.Option(min=0, max=65535, help="8080, or a free one if that is taken.")]
StateFolder = Annotated[Path | None, typer.Option(metavar="DIR", help="Where the journal is kept.")]


def _exit(succeeded: bool) -> None:
    raise typer.Exit(0 if succeeded else 1)


def _on_loop(work: Coroutine[None, None, bool | None]) -> bool:
    from controller.cli import loop

    return loop.run(work)


def _load(station: str, wiring: Path | None) -> "tuple[Station, Wiring | None]":
    """Loads a station. With a wiring file, also loads that, and compiles the station for it."""
    from controller.wiring.files import load_wiring

    loaded = files.load(station)
    return load_wiring(loaded, wiring) if wiring else (loaded, None)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        say(f"seinhuis {version('seinhuis')}")
        raise typer.Exit


@app.callback()
def _common_options(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    pass


@app.command()
def stations() -> None:
    """List the shipped stations."""
    for name in files.shipped():
        say(f"{name:<17}{files.about(name)}")


@app.command()
def run(
    station: StationName,
    wiring: WiringFile = None,
    fallback: Annotated[bool, typer.Option("--fallback", help="Take the emulator if a board is missing.")] = False,
    port: WebPort = None,
    host: Annotated[str, typer.Option(help="0.0.0.0 lets tablets on the network in.")] = "127.0.0.1",
    state: StateFolder = None,
    manual: Annotated[
        bool, typer.Option("--manual", help="No autopilot, no trains; neighbours worked by hand.")
    ] = False,
    auto: Annotated[
        bool | None, typer.Option(help="The autopilot works the posts. On the emulator it does by default.")
    ] = None,
    watch: Annotated[bool, typer.Option("--watch", help="Start afresh whenever the station file is saved.")] = False,
    mqtt: Annotated[
        str | None, typer.Option(metavar="URL", help="mqtt://HOST:PORT, or mqtts://USER@HOST:PORT.")
    ] = None,
    mqtt_commands: Annotated[bool, typer.Option("--mqtt-commands", help="Take commands over MQTT.")] = False,
    mqtt_ca: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The certificate that signed the broker's.")
    ] = None,
    mqtt_name: Annotated[str | None, typer.Option(metavar="NAME", help="Our name in the topics.")] = None,
    jmri_channel: Annotated[str | None, typer.Option(metavar="PREFIX", help="Of JMRI's topics.")] = None,
    jmri_by_station: Annotated[
        bool, typer.Option("--jmri-by-station", help="Begin each JMRI name with ours, to share a broker.")
    ] = False,
    link: Annotated[
        list[str] | None, typer.Option(metavar="NEIGHBOUR=NAME", help="That neighbour is another seinhuis.")
    ] = None,
    timetable: TimetableFile = None,
) -> None:
    """Run a station, and print the address of its panel."""
    from controller.cli.network import MqttOptions
    from controller.cli.run import Options, Run

    if manual and auto:
        raise InputError("--manual and --auto exclude each other")
    if manual and timetable:
        raise InputError("a timetable needs the autopilot for its trains; give --no-auto instead of --manual")
    if watch and (wiring or state or mqtt):
        raise InputError("--watch is for drawing on the emulator; leave out --wiring, --state and --mqtt")
    if not mqtt and (mqtt_commands or mqtt_ca or jmri_by_station or link):
        raise InputError("name the broker with --mqtt")
    mqtt_options = None
    if mqtt:
        name = mqtt_name or files.name_of(station)
        links = _parse_links(link or [], name)
        mqtt_options = MqttOptions(
            url=mqtt,
            authority=mqtt_ca,
            name=name,
            commands=mqtt_commands,
            jmri_channel=jmri_channel or "",
            links=links,
            # Linked stations share a broker, so their JMRI names must differ unless their channels do.
            jmri_by_station=jmri_by_station or (bool(links) and jmri_channel is None),
        )
    options = Options(station, wiring, fallback, host, port, state, manual, auto, watch, mqtt_options, timetable)
    _on_loop(Run(options).until_stopped())


def _parse_links(written: list[str], own_name: str) -> dict[str, str]:
    """Reads the --link options. Returns, for each linked neighbour, the name of the seinhuis that plays it."""
    links = {}
    for link in written:
        neighbour, _, peer = link.partition("=")
        links[neighbour] = peer
    if not all(links.values()):
        raise InputError("--link is written NEIGHBOUR=NAME")
    if own_name in links.values():
        raise InputError(f"--link names this station itself, '{own_name}'; give each end its own --mqtt-name")
    return links


@app.command()
def simulate(
    station: StationName,
    wiring: Annotated[Path | None, typer.Option(metavar="FILE", help="Run the emulator behind this wiring.")] = None,
    hours: Annotated[float, typer.Option(min=0, max=10_000)] = 8,
    seed: int = 0,
    mischief: Annotated[bool, typer.Option("--mischief", help="With visitors, power cuts and overruns.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the counts as JSON.")] = False,
    timetable: TimetableFile = None,
) -> None:
    """Run a day of traffic under the autopilot, in virtual time. Touches no hardware."""
    from controller.cli import simulate as command
    from controller.operation.timetable import load_timetable

    loaded, wired = _load(station, wiring)
    times = load_timetable(loaded, timetable) if timetable else None
    _exit(command.simulate(loaded, wired, times, hours, seed, mischief, as_json))


@app.command()
def play(
    station: StationName,
    scenarios: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Scenario files.")],
    wiring: WiringFile = None,
) -> None:
    """Play scenarios, each from rest."""
    from controller.cli import play as command

    _exit(_on_loop(command.play(files.load(station), scenarios, wiring)))


@app.command()
def check(station: StationName, wiring: WiringFile = None, timetable: TimetableFile = None) -> None:
    """Validate a station file and a wiring. Touches no hardware."""
    from controller.operation.timetable import load_timetable
    from controller.operation.workability import unworkable
    from controller.wiring.files import load_wiring
    from controller.wiring.unguarded import unguarded

    loaded = files.load(station)
    fitted, wired = load_wiring(loaded, wiring) if wiring else (loaded, None)
    say(f"{loaded.spec.name} is valid: {len(loaded.plan.sections)} sections, {len(loaded.spec.signals)} signals.")
    for note in dict.fromkeys((*guessed_lines(files.find(station)), *advice(loaded), *unworkable(loaded))):
        say(f"Note: {note}")
    if timetable:
        say(f"{timetable} is valid: {len(load_timetable(loaded, timetable).trains)} journeys.")
    if wired:
        say(f"{wiring} is valid; its mode is '{wired.mode}'.")
        for line in unguarded(fitted, wired):
            say(f"Not guarded: {line}")


@app.command()
def prove(
    station: StationName,
    seconds: Annotated[float, typer.Option(min=0, help="When to give up.")] = 600,
    scenario: Annotated[Path | None, typer.Option(metavar="FILE", help="Where a fault is written.")] = None,
    wiring: Annotated[Path | None, typer.Option(metavar="FILE", help="Prove it as it is wired.")] = None,
) -> None:
    """Prove a station safe, or write a scenario that shows the fault."""
    if not find_spec("pysat"):
        raise InputError("the proof needs the package python-sat. On a 32-bit Pi, prove the station on a PC instead")
    from controller.cli import prove as command

    loaded, wired = _load(station, wiring)
    _exit(command.prove(loaded, seconds, scenario or _unused_fault_file(), wired))


def _unused_fault_file() -> Path:
    paths = (Path(f"fault-{number}.scn") for number in itertools.count(1))
    return next(path for path in paths if not path.exists())


@app.command()
def sheet(
    station: StationName,
    wiring: WiringFile = None,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Write it as one page to print.")] = None,
) -> None:
    """Print the locking table and the key chart; with a wiring, also its list and the parts."""
    from controller.cli import sheet as command

    loaded, wired = _load(station, wiring)
    command.sheet(loaded, wired, html)


@app.command()
def new(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Write a small station of your own, with a wiring and a scenario."""
    from controller.cli import new as command

    command.new(folder)


@app.command()
def edit(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    port: WebPort = None,
) -> None:
    """Draw a station in the browser, prove it, and have it wired."""
    from controller.cli import edit as command

    _on_loop(command.edit(folder, port))


@app.command()
def wire(
    station: StationName,
    wiring: Annotated[Path, typer.Option(metavar="FILE", help="It is made, or added to. Its pins stay.")],
    board: Annotated[kit.Board, typer.Option(help="What you own.")],
    more: Annotated[kit.More, typer.Option(help="What is added to an Arduino that is full.")] = kit.Kit.more,
    points: Annotated[kit.Points, typer.Option(help="What moves points and derailers.")] = kit.Kit.points,
    semaphores: Annotated[kit.Semaphores, typer.Option(help="What shows them.")] = kit.Kit.semaphores,
    detectors: Annotated[kit.Detectors, typer.Option(help="What sees the trains.")] = kit.Kit.detectors,
    stop_sections: Annotated[bool, typer.Option(help="A relay holds the train at each signal.")] = True,
    point_contacts: Annotated[bool, typer.Option(help="Switches tell how each point lies.")] = False,
    frogs: Annotated[bool, typer.Option(help="A relay switches each frog.")] = False,
    port: Annotated[str, typer.Option(help="The board's serial port. By default, any on USB.")] = "",
    host: Annotated[str, typer.Option(help="The address of a command station.")] = "",
) -> None:
    """Allot the pins of a wiring, and add boards until all fits."""
    from controller.cli import wire as command

    owned = kit.Kit(board, more, points, semaphores, detectors, stop_sections, point_contacts, frogs, port, host)
    command.wire(files.load(station), wiring, owned)


@app.command()
def flash(
    kind: Annotated[str, typer.Argument(help="uno, nano or mega.")],
    port: Annotated[str, typer.Option(help="As in /dev/ttyACM0 or COM3.")],
    name: Annotated[str | None, typer.Option(help="As under 'boards' in the wiring. By default, its kind.")] = None,
) -> None:
    """Write the firmware to an Arduino, and give the board its name."""
    from controller.cli import flash as command

    _exit(_on_loop(command.flash(kind.lower(), port, name or kind.lower())))


@app.command()
def doctor(
    station: Annotated[str | None, typer.Argument(metavar="[STATION]")] = None,
    wiring: WiringFile = None,
    state: StateFolder = None,
) -> None:
    """Find the boards, and say what is wrong and what to do."""
    from controller.cli import doctor as command
    from controller.runtime.journal import state_folder
    from controller.wiring.files import load_wiring

    if wiring and not station:
        raise InputError("name the station too, as in: seinhuis doctor STATION --wiring FILE")
    wired = load_wiring(files.load(station), wiring) if station and wiring else None
    command.survey()
    if wired and wiring:
        _exit(_on_loop(command.doctor(*wired, state or state_folder(wiring))))
    say("No port was opened. To try your boards, give: seinhuis doctor STATION --wiring FILE")


@app.command()
def safe(station: StationName, wiring: RequiredWiring, state: StateFolder = None) -> None:
    """Put every signal to stop and every feed off, and exit."""
    from controller.cli import safe as command
    from controller.runtime.journal import state_folder
    from controller.wiring.files import load_wiring

    _exit(_on_loop(command.safe(*load_wiring(files.load(station), wiring), state or state_folder(wiring))))


@app.command()
def log(
    station: Annotated[str | None, typer.Argument(metavar="[STATION]", help="May be given, as to 'run'.")] = None,
    wiring: WiringFile = None,
    state: StateFolder = None,
    last: Annotated[int, typer.Option(min=1, max=1_000_000, help="How many lines.")] = 200,
    follow: Annotated[bool, typer.Option("--follow", help="Go on printing new lines, until Ctrl-C.")] = False,
    scenario: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the minutes before a fault, for 'play' to replay.")
    ] = None,
    fault: Annotated[int | None, typer.Option(min=1, metavar="N", help="Which fault: 1 is the latest.")] = None,
) -> None:
    """Show who did what, and what was refused."""
    from controller.cli import log as command
    from controller.runtime.journal import state_folder

    folder = state or (wiring and state_folder(wiring))
    if not folder:
        raise InputError("say which journal, with the --wiring or --state that you gave to 'run'")
    if scenario and follow:
        raise InputError("--scenario and --follow exclude each other")
    if fault and not scenario:
        raise InputError("--fault chooses what --scenario writes; name that file too")
    if scenario:
        command.write_scenario(folder, scenario, fault or 1, station)
    else:
        command.log(folder, last, follow)


def main() -> None:
    gc.set_threshold(100_000, 50, 100)  # loading and proving make many objects, and hardly any garbage
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="replace")
    try:
        app()
    except (InputError, NoSuchHardwareError) as error:
        print(error, file=sys.stderr)
        sys.exit(2)
