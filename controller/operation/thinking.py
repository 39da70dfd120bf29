"""Runs the planner beside the control loop."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Answer = TypeVar("Answer")

# Python runs one thread at a time, so a second planner would be no quicker, and the loop would wait for both.
_PLANNER = ThreadPoolExecutor(1, "planner")


def aside(work: Callable[[], Answer]) -> asyncio.Future[Answer]:
    return asyncio.get_running_loop().run_in_executor(_PLANNER, work)
