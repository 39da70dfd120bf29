"""A progress bar for the commands that take a while."""

import contextlib
import sys
from collections.abc import Callable, Iterator

Advance = Callable[[float, str], None]  # takes the share that is done, from 0 to 1, and what is being done now


@contextlib.contextmanager
def progress_bar() -> Iterator[Advance]:
    """Gives a function that advances the bar. The bar shows only on a terminal, and goes when the work is done."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda share, doing: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    # Lines that go to the same terminal are put above the bar. Those that go to a file are left alone.
    console = Console(stderr=True, soft_wrap=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task("", total=1)
        yield lambda share, doing: bar.update(task, completed=share, description=doing)
