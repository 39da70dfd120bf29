"""The one place where a user's file becomes text."""

import codecs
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
    marked_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if marked_utf16 else ("utf-8-sig", "cp1252"):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(Problem("is not plain text; save it as UTF-8", str(path)))
