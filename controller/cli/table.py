"""Prints a table in which users' text stays text."""

from rich import box
from rich.console import Console
from rich.table import Table


def table(title: str, headings: list[str], rows: list[list[str]], ruled: bool = False) -> None:
    sheet = Table(title=title, title_justify="left", box=box.SQUARE, show_lines=ruled)
    for heading in headings:
        sheet.add_column(heading, overflow="fold")
    for row in rows:
        sheet.add_row(*row)
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 200
    console.print(sheet)
