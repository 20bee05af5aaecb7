"""The published test tables that ship with the package. `data/README.md` credits them."""

import csv
from importlib.resources import files


def table(name: str) -> list[dict[str, str]]:
    text = files("slabfem.studies").joinpath("data", f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))
