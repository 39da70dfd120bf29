"""The one place where a user's file becomes text."""

import codecs
import re
from pathlib import Path

from controller.files.problems import InputError, Problem

MOST_BYTES = 250_000


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", str(path))) from None
    if len(data) > MOST_BYTES:
        raise InputError(Problem(f"is larger than {MOST_BYTES:,} bytes", str(path)))
    try:
        text = _decode(data)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(Problem("is not plain text; save it as UTF-8", str(path)))
    return re.sub(r"\r\n?", "\n", text)


def _decode(data: bytes) -> str:
    """Line by line, because a file that has been through two editors holds both UTF-8 and Windows-1252."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    return "".join(map(_decode_line, data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)))


def _decode_line(line: bytes) -> str:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252")
