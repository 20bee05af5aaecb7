"""Finite elements for steel-concrete composite slabs, beams and floor diaphragms.

    model = slabfem.load("slab-3.toml")
    result = slabfem.run(model)
    result.summary["fe"]["strength"]

The names here are the supported interface. They load on first use, to keep the command quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from slabfem.version import __version__

if TYPE_CHECKING:
    from slabfem.api import Interrupted, Result, closed_form, export, load, read, run
    from slabfem.errors import InputError
    from slabfem.structures.beam.description import Beam
    from slabfem.structures.diaphragm.description import Diaphragm
    from slabfem.structures.mesh.description import MeshModel
    from slabfem.studies.comparison import compare

__all__ = [
    "Beam",
    "Diaphragm",
    "InputError",
    "Interrupted",
    "MeshModel",
    "Result",
    "__version__",
    "closed_form",
    "compare",
    "export",
    "load",
    "read",
    "run",
]

_HOMES = {
    "Beam": "structures.beam.description",
    "Diaphragm": "structures.diaphragm.description",
    "InputError": "errors",
    "MeshModel": "structures.mesh.description",
    "compare": "studies.comparison",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'slabfem' has no attribute {name!r}")
    return getattr(import_module(f"slabfem.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return list(__all__)
