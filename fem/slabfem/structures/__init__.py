"""Kinds of structure. Each turns an engineer's description into a solver model and named results."""

from slabfem.structures.beam.description import Beam
from slabfem.structures.diaphragm.description import Diaphragm
from slabfem.structures.structure import Structure

KINDS: dict[str, type[Structure]] = {
    "beam": Beam,
    "diaphragm": Diaphragm,
}
