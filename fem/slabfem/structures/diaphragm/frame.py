"""The test frame: a fixed abutment along the south edge, and three pinned beams."""

from dataclasses import dataclass

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.design.materials import STEEL_POISSON
from slabfem.elements.element import RX, RY, TRANSLATIONS, UX, UZ
from slabfem.elements.frame import Frame
from slabfem.materials.beams import elastic_beam
from slabfem.mesh.grids import chain
from slabfem.solver.model import Load, Model
from slabfem.structures.diaphragm.description import Diaphragm


@dataclass(frozen=True)
class Edge:
    """An edge runs along `axis` (0 for x), at the low (0) or high (-1) `end` of the other axis.
    The frame has `nodes` at the `stations` along it."""

    name: str
    axis: int
    end: int
    stations: Array
    nodes: Indices


def add_frame(model: Model, diaphragm: Diaphragm, stations: tuple[Array, ...]) -> list[Edge]:
    """The beams' axes lie at their true depth below the soffit, except in a membrane model.

    The corners are pins that rest on vertical supports. The beams don't twist, as the test frame's
    were stiffened against it.
    """
    flat = diaphragm.analysis.elements == "membrane"
    shape = diaphragm.frame.shape(diaphragm.system)
    edges = []
    for name, axis, end in (("south", 0, 0), ("north", 0, -1), ("east", 1, -1), ("west", 1, 0)):
        points = np.zeros((len(stations[axis]), 3))
        points[:, axis], points[:, 1 - axis] = stations[axis], stations[1 - axis][end]
        points[:, 2] = 0.0 if flat or name == "south" else shape.centroid - shape.depth
        edges.append(Edge(name, axis, end, stations[axis], model.add_nodes(points)))
    south, north, east, west = edges
    section = elastic_beam(
        diaphragm.frame.modulus,
        STEEL_POISSON,
        area=shape.area,
        torsion=shape.torsion,
        inertias=(shape.inertia, shape.weak_inertia),
        shear_areas=(shape.weak_shear_area, shape.shear_area),
    )
    beams = (north, east, west)
    model.add("frame", Frame(), np.vstack([chain(beam.nodes) for beam in beams]), section)
    model.fix(south.nodes)
    for beam in beams:
        model.fix(beam.nodes, [UZ, RX, RY] if flat else [RX + beam.axis])
        model.fix(beam.nodes[[0, -1]], [UZ])
    model.fix([east.nodes[0], west.nodes[0]], TRANSLATIONS)
    model.tie([west.nodes[-1], east.nodes[-1]], north.nodes[[0, -1]], TRANSLATIONS[:2])
    return edges


def jack_load(model: Model, north: Edge) -> Load:
    """A unit force along x, shared by a jack at each end of the north beam."""
    forces = model.zeros()
    forces[north.nodes[[0, -1]], UX] = 0.5
    return Load(forces)
