"""Kinds of structure. Each turns an engineer's description into a solver model and named results."""

from collections.abc import Iterator, Mapping
from importlib import import_module

from slabfem.structures.structure import Structure

# Each kind's class, which is in description.py in the folder of the same name.
_CLASSES = {
    "beam": "Beam",
    "diaphragm": "Diaphragm",
    "mesh": "MeshModel",
    "slab": "OneWaySlab",
    "pushout": "Pushout",
    "floor": "Floor",
}


class _Kinds(Mapping[str, type[Structure]]):
    """Loads a kind when it is asked for, so that a run doesn't wait for the other five."""

    def __getitem__(self, kind: str) -> type[Structure]:
        name = _CLASSES[kind]
        found: type[Structure] = getattr(import_module(f"{__name__}.{kind}.description"), name)
        return found

    def __iter__(self) -> Iterator[str]:
        return iter(_CLASSES)

    def __len__(self) -> int:
        return len(_CLASSES)


KINDS = _Kinds()
