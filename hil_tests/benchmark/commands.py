"""Whole commands, each as a process of its own."""

import os
import subprocess
import sys
import time
from itertools import product
from pathlib import Path

from controller.station.files import shipped
from hil_tests.behind import DRIVEN, SHIPPED_WIRINGS
from hil_tests.benchmark.size import chain_of_loops
from hil_tests.plans import PLANS
from hil_tests.support import ROOT, SEINHUIS, Running

# A child inherits its parent's peak, so a small process stands between.
PEAK = """
import os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print(usage.ru_maxrss)
sys.exit(os.waitstatus_to_exitcode(status))
"""
LARGE = "".join(f"k{n}: {{at: [{n}, 0], faces: west}}\n" for n in range(6500))
RELEASE = "9cc7414"
MISSING_LOCKS = {
    "kruiningen": "posts: {T: {krukjes: {1: {assumed: {krukje.8: removed}}}}}",
    "wantijbrug": "keys: {Br: {leaves_box_with: removed}}",
}
PAST_LIMITS = {
    "30 MB": "a: " + "x" * 30_000_000,
    "240,000 levels": "a: " + "[" * 240_000,
    "120,000 values": "a: [" + "x," * 120_000 + "]",
    "a billion values by aliases": "a0: &a0 [x]\n"
    + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]\n" for n in range(9)),
    "220 kB that extends itself": LARGE + "version: 1\nextends: station.yaml",
}


def timed(folder, *arguments, runs=1):
    """Runs a command so many times. Gives the lines that it printed, and its status, best time and peak memory."""
    command, seconds = [sys.executable, "-c", PEAK, SEINHUIS, *arguments], []
    for _ in range(runs):
        began = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, cwd=folder)
        seconds.append(time.perf_counter() - began)
    *said, kibibytes = done.stdout.splitlines()
    return said, f"status {done.returncode}, {min(seconds):.2f} s, {int(kibibytes) / 1024:.0f} MiB"


def process_figures(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    seconds = (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
    return seconds, int(fields[21]) * os.sysconf("SC_PAGESIZE") / 2**20


def rest(_):
    for options in (["--manual"], []):
        began = time.perf_counter()
        with Running("wantijbrug", *options) as running:
            running.state()
            start, (cpu, _) = time.perf_counter() - began, process_figures(running.process.pid)
            time.sleep(60)
            later, memory = process_figures(running.process.pid)
        print("run", *options, f"answers after {start:.2f} s, {(later - cpu) / 0.6:.1f}% of a core, {memory:.0f} MiB")


def limits(folder):
    for what, text in PAST_LIMITS.items():
        (folder / "station.yaml").write_text(text)
        print(f"{what}: {timed(folder, 'check', 'station.yaml')[1]}")


def proofs(folder):
    """The release is taken from this repository's history, and run by the same Python."""
    large = {name: PLANS[name] for name in ("club-junction", "club-junction-nx")}
    chains = {f"chain of {loops}": chain_of_loops(folder, loops) for loops in (5, 55)}
    for name, station in ({name: name for name in shipped()} | large | chains).items():
        said, figures = timed(folder, "prove", station, runs=1 if name == "chain of 55" else 2)
        print(f"prove {name}: {float(said[1].split()[0].replace(',', '')):.1e} states, {figures}")
    for name, change in MISSING_LOCKS.items():
        (folder / "station.yaml").write_text(f"version: 1\nextends: {name}\n{change}\n")
        print(f"prove {name} with a lock missing: {timed(folder, 'prove', 'station.yaml', runs=2)[1]}")
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    subprocess.run(["tar", "x"], cwd=folder, input=archive, check=True)
    began, main = time.perf_counter(), "from controller.cli.main import main; main()"
    subprocess.run([sys.executable, "-c", main, "prove", "kruiningen-ar"], cwd=folder, capture_output=True, check=True)
    print(f"prove kruiningen-ar at {RELEASE}: {time.perf_counter() - began:.2f} s")


def plans(folder):
    for name, path in PLANS.items():
        print(f"prove {name}: {timed(folder, 'prove', path)[1]}", end="; with mischief: ", flush=True)
        subprocess.run([SEINHUIS, "simulate", path, "--hours", "1", "--seed", "1", "--json", "--mischief"])


def day(title, *arguments):
    for options in ([], ["--mischief"]):
        print(title, *options, end=": ", flush=True)
        subprocess.run([SEINHUIS, "simulate", *arguments, "--hours", "8", "--seed", "1", "--json", *options])


def days(_):
    for name in shipped():
        day(name, name)


def driving(_):
    """With an odd seed the train is a fifth slower than its roster says, and with an even one a fifth faster."""
    for (kind, path), seed in product(DRIVEN.items(), "12"):
        print(f"{kind}, seed {seed}", end=": ", flush=True)
        options = ["--wiring", path, "--hours", "8", "--seed", seed, "--mischief", "--json"]
        subprocess.run([SEINHUIS, "simulate", "wantijbrug", *options])


def wirings(_):
    for path in SHIPPED_WIRINGS:
        day(f"{path.parent.name}/{path.name}", path.parent.name, "--wiring", path)
