"""`seinhuis wire`."""

from pathlib import Path

from controller.allotting.allot import allot
from controller.allotting.kit import Kit
from controller.cli.terminal import say
from controller.files.saving import save
from controller.files.text import read_bytes
from controller.station.station import Station


def wire(station: Station, path: Path, kit: Kit) -> None:
    before = read_bytes(path) if path.exists() else None
    data, changes = allot(station, kit, path, before)
    if before and not set(before.splitlines()) <= set(data.splitlines()):  # a line is changed or lost
        earlier = path.with_name(f"{path.name}.before")
        save(earlier, before)
        changes.append(f"The file as it was is kept as {earlier}.")
    if data != before:
        save(path, data)
    say("\n".join([*changes, f"{path} is up to date."]))
