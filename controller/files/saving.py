"""Writes a user's file back: whole or not at all, and in the encoding and with the line ends that it had."""

import codecs
import os
from pathlib import Path

from controller.files.problems import InputError, Problem
from controller.files.text import decoded


def encoded_like(before: bytes, text: str) -> bytes:
    """Encodes the text as `before` was. A line that has not changed keeps its bytes, even if they are not UTF-8."""
    for mark, encoding in ((codecs.BOM_UTF16_LE, "utf-16-le"), (codecs.BOM_UTF16_BE, "utf-16-be")):
        if before.startswith(mark):
            line_end = "\r\n" if "\r" in before.decode(encoding) else "\n"
            return mark + text.replace("\n", line_end).encode(encoding)
    mark = codecs.BOM_UTF8 if before.startswith(codecs.BOM_UTF8) else b""
    newline = b"\r\n" if b"\r\n" in before else b"\n"
    known = {decoded(line, ""): line for line in before.removeprefix(mark).splitlines(keepends=True)}
    lines = text.encode().splitlines(keepends=True)
    return mark + b"".join(known.get(line.decode(), line.replace(b"\n", newline)) for line in lines)


def save(path: Path, data: bytes) -> None:
    """Replaces the file in one step, so that a power cut leaves either the old file or the new one."""
    target = path.resolve()
    draft = target.with_name(f".{target.name}.new")
    try:
        draft.unlink(missing_ok=True)
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise InputError(Problem(f"cannot be written: {error.strerror}", str(path))) from None
