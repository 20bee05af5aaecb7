"""Kinds of structure. Each turns an engineer's description into a solver model and named results."""

from slabfem.structures.beam.description import Beam
from slabfem.structures.diaphragm.description import Diaphragm
from slabfem.structures.floor.description import Floor
from slabfem.structures.mesh.description import MeshModel
from slabfem.structures.pushout.description import Pushout
from slabfem.structures.slab.description import OneWaySlab
from slabfem.structures.structure import Structure

KINDS: dict[str, type[Structure]] = {
    "beam": Beam,
    "diaphragm": Diaphragm,
    "mesh": MeshModel,
    "slab": OneWaySlab,
    "pushout": Pushout,
    "floor": Floor,
}
