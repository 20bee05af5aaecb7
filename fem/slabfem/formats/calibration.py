from pathlib import Path
from typing import Any

from slabfem.structures.structure import Structure


def calibrated(model: Structure, path: Path | None) -> tuple[dict[str, Any] | None, str | None]:
    return None, None
