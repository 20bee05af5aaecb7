"""Arguments that several commands take."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import slabfem

if TYPE_CHECKING:
    from slabfem.structures.structure import Structure

ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="A .toml or .s2k model file.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key, such as slab.thickness=6."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]


def load(model: Path, settings: list[str] | None) -> "Structure":
    from slabfem.formats.model_file import parse_settings

    return slabfem.load(model, parse_settings(settings or []))
