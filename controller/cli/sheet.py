"""`seinhuis sheet`."""

from pathlib import Path

import rich.table
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.padding import Padding

from controller.cli.terminal import say
from controller.files.problems import InputError, Problem
from controller.files.saving import save
from controller.sheet import locking, parts, wires
from controller.sheet.table import Table
from controller.station.station import Station
from controller.wiring.wiring import Wiring

_RULE_AND_MARGINS = 3  # the columns that a grid spends beside each cell


def sheet(station: Station, wiring: Wiring | None, html: Path | None) -> None:
    if html:
        from controller.sheet.page import page

        if html.exists() and html.suffix.lower() not in (".html", ".htm"):
            raise InputError(Problem("is there already, and is no web page; give a name that ends in .html", str(html)))
        save(html, page(station, wiring).encode())
        say(f"Wrote {html}. Open it in a browser to print it.")
        return
    wired = [*wires.tables(wiring), parts.table(wiring)] if wiring else []
    for table in (*locking.tables(station), *wired):
        _print(table)


def _print(table: Table) -> None:
    """Prints a table as a grid, or row by row if the terminal is too narrow. Users' text is never read as markup."""
    console = Console(markup=False, emoji=False, highlight=False)
    if _narrowest(table) <= console.width:
        console.print(_as_grid(table))
        return
    console.print(table.title, style="bold", end="\n\n")
    for name, *cells in table.rows:
        console.print(name, style="bold")
        console.print(_as_list(table.headings[1:], cells))


def _narrowest(table: Table) -> int:
    """Returns the width that the grid needs if no word is broken. A ruled table keeps each line, one lock, whole."""
    separator = "\n" if table.is_ruled else " "
    width = 1
    for column in zip(table.headings, *table.rows, strict=True):
        width += max(cell_len(piece) for cell in column for piece in cell.split(separator)) + _RULE_AND_MARGINS
    return width


def _as_grid(table: Table) -> rich.table.Table:
    grid = rich.table.Table(title=table.title, title_justify="left", box=box.SQUARE, show_lines=table.is_ruled)
    for heading in table.headings:
        grid.add_column(heading, overflow="fold")
    for row in table.rows:
        grid.add_row(*row)
    return grid


def _as_list(headings: list[str], cells: list[str]) -> Padding:
    """Lays out one row as a list, in which each cell that is not empty stands beside its heading."""
    lines = rich.table.Table.grid(padding=(0, 2))
    lines.add_column(min_width=max(map(cell_len, headings)))
    lines.add_column(overflow="fold")
    for heading, cell in zip(headings, cells, strict=True):
        if cell:
            lines.add_row(heading, cell)
    return Padding(lines, (0, 0, 1, 2), expand=False)
