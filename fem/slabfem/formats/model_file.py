"""Model files, in TOML."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

import tomli_w

from slabfem.errors import InputError, suggest
from slabfem.formats.text import read_text
from slabfem.structures import KINDS
from slabfem.structures.structure import Structure, with_changes

_SIZE_LIMIT = 10 * 2**20


def read(path: Path, changes: Mapping[str, Any]) -> Structure:
    """The structure in a file, with `changes` to its dotted keys."""
    text = read_text(path, _SIZE_LIMIT)
    try:
        keys = with_changes(_parse(text), changes)
        if "kind" not in keys:
            raise InputError(f'kind: missing. Add kind = "...". {suggest("", KINDS)}')
        return KINDS[_kind(keys["kind"])](**keys)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except RecursionError:
        raise InputError(f"{path}: its tables or lists nest too deeply. Flatten them.") from None


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except ValueError as error:
        place = re.search(r"at line (\d+)", str(error))
        lines = text.split("\n")
        line = lines[int(place[1]) - 1] if place else text.strip().rpartition("\n")[2]
        raise InputError(
            f"{error}: {line.strip()[:80]}  Each line is [table] or key = value. Put text, and any "
            'number that has a unit, in straight quotes, such as "15 ft".'
        ) from None


def _kind(typed: object) -> str:
    kind = str(typed).strip().lower()
    if kind not in KINDS:
        raise InputError(f'kind: "{typed}" is not a kind of structure. {suggest(kind, KINDS)}')
    return kind


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """KEY=VALUE texts as changes. A value is TOML, or else plain text; an empty one removes the key."""
    changes: dict[str, Any] = {}
    for setting in settings:
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not (key and equals):
            raise InputError(f'--set {setting}: write KEY=VALUE, such as --set "slab.fc=5 ksi".')
        try:
            changes[key] = tomllib.loads(f"value = {value}")["value"]
        except (ValueError, RecursionError):
            changes[key] = value or None
    return changes


def dumps(structure: Structure) -> str:
    return tomli_w.dumps(structure.to_dict())


def write_template(kind: str, path: Path | None) -> Path:
    """Write a commented model file to start from. An existing file is left alone."""
    kind = _kind(kind)
    path = path or Path(f"{kind}.toml")
    text = files(f"slabfem.structures.{kind}").joinpath("template.toml").read_text(encoding="utf-8")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        problem = "it exists already" if path.exists() else str(error.strerror).lower()
        raise InputError(f"{path}: {problem}. Give another file name.") from None
    return path
