"""Finite elements for steel-concrete composite slabs, beams and floor diaphragms.

    model = slabfem.load("slab-3.toml")
    result = slabfem.run(model)
    result.summary["fe"]["strength"]

The names here are the supported interface. They load on first use, to keep the command quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from slabfem.api import Interrupted, Result, closed_form, load, run
    from slabfem.errors import InputError
    from slabfem.structures.beam.description import Beam
    from slabfem.structures.diaphragm.description import Diaphragm

__version__ = "0.1.0"
__all__ = ["Beam", "Diaphragm", "InputError", "Interrupted", "Result", "closed_form", "load", "run"]

_HOMES = {
    "Beam": "structures.beam.description",
    "Diaphragm": "structures.diaphragm.description",
    "InputError": "errors",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'slabfem' has no attribute {name!r}")
    return getattr(import_module(f"slabfem.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
