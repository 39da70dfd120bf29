"""The one place where a user's file becomes text."""

import codecs
import re
from pathlib import Path

from controller.files.problems import InputError, Problem

MOST_BYTES = 250_000
_UTF_16 = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_STRAY = re.compile("[\udc80-\udcff]")  # how Python keeps a byte that is not UTF-8


def read_text(path: Path) -> str:
    return decoded(read_bytes(path), str(path))


def decoded(data: bytes, file: str) -> str:
    try:
        text = _decode(data.removeprefix(codecs.BOM_UTF8))
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(Problem("is not plain text; save it as UTF-8", file))
    return re.sub(r"\r\n?", "\n", text)


def guessed_lines(path: Path) -> list[Problem]:
    """Lists the lines that are not UTF-8. Their code page is a guess, since nothing in a file tells which it is."""
    data = read_bytes(path).removeprefix(codecs.BOM_UTF8)
    lines = [] if data.startswith(_UTF_16) else data.splitlines()
    cause = "is not UTF-8, and was read as Windows-1252: {!r}"
    return [
        Problem(cause.format(_decode_line(line).strip()), str(path), number)
        for number, line in enumerate(lines, start=1)
        if _STRAY.search(line.partition(b"#")[0].decode(errors="surrogateescape"))
    ]


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", str(path))) from None
    if len(data) > MOST_BYTES:
        raise InputError(Problem(f"is larger than {MOST_BYTES:,} bytes", str(path)))
    return data


def _decode(data: bytes) -> str:
    if data.startswith(_UTF_16):
        return data.decode("utf-16")
    return "".join(map(_decode_line, data.splitlines(keepends=True)))


def _decode_line(line: bytes) -> str:
    """Decodes UTF-8, Windows-1252 or a mixture, since a file that has been through two editors holds both."""
    if line.isascii():
        return line.decode()
    text = line.decode(errors="surrogateescape")
    not_ascii = sum(not letter.isascii() for letter in text)
    if 2 * len(_STRAY.findall(text)) >= not_ascii:
        return line.decode("cp1252")
    return _STRAY.sub(lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252"), text)
