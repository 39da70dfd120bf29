"""Compiles the harness, once for each version of its source."""

import functools
import hashlib
import os
import subprocess
from pathlib import Path

HERE = Path(__file__).parent
_FLAGS = ["-O2", "-Wall", "-Wextra", "-Werror", "-isystem", "/usr/include/simavr"]


@functools.cache
def built(name, *arguments):
    """The path of the harness, compiled with these further arguments."""
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(HERE.glob("*.[ch]")))).hexdigest()
    result = HERE.parents[1] / "build" / f"{digest[:12]}-{name}"
    if not result.exists():
        result.parent.mkdir(exist_ok=True)
        draft = f"{result}.{os.getpid()}"
        subprocess.run(
            ["cc", *_FLAGS, *arguments, "harness.c", "bus.c", "-o", draft, "-lsimavr", "-lelf"], cwd=HERE, check=True
        )
        Path(draft).replace(result)
    return result
