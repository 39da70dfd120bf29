"""Writes a servo's end point back into the wiring file, and leaves every other character as it was."""

import os
from pathlib import Path

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from controller.files.problems import InputError, Problem
from controller.files.text import read_text
from controller.wiring.wiring import Drive


def _child(node: Node | None, key: str) -> Node | None:
    pairs = node.value if isinstance(node, MappingNode) else []
    return next((value for name, value in pairs if str(name.value).lower() == key.lower()), None)


def save_position(path: Path, drive: Drive, nth: int, position: str, width: int) -> None:
    """`nth` counts among the servos of the drive's element."""
    text = read_text(path)
    try:
        root = YAML(typ="base", pure=True).compose(text.replace("\t", " "))
    except YAMLError:
        root = None
    outputs = _child(_child(root, "outputs"), drive.element)
    listed = outputs.value if isinstance(outputs, SequenceNode) else [outputs]
    servos = [output for output in listed if _child(output, "servo")]
    number = _child(_child(servos[nth], "positions"), position) if nth < len(servos) else None
    if number is None:
        raise InputError(Problem(f"no longer has that position for {drive.element}; restart seinhuis", str(path)))
    if any(node and node.anchor for node in (servos[nth], _child(servos[nth], "positions"), number)):
        raise InputError(Problem(f"shares the positions of {drive.element} by an alias; give it its own", str(path)))
    new = text[: number.start_mark.index] + str(width) + text[number.end_mark.index :]
    target = path.resolve()
    draft = target.with_name(f".{target.name}.new")
    try:
        newline = "\r\n" if b"\r" in target.read_bytes() else "\n"
        with draft.open("w", encoding="utf-8", newline=newline) as file:
            file.write(new)
            file.flush()
            os.fsync(file.fileno())
        draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise InputError(Problem(f"cannot be written: {error.strerror}", str(path))) from None
