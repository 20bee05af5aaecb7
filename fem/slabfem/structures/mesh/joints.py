"""The springs of a `mesh` model, to the ground or between two groups."""

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.elements.connector import Anchor, Connector
from slabfem.elements.element import DIRECTION_NAMES
from slabfem.errors import InputError
from slabfem.materials import backbones
from slabfem.materials.elastic import springs
from slabfem.materials.law import Law
from slabfem.materials.slip import SlipLaw
from slabfem.mesh.mesh import Mesh, of_dimension
from slabfem.solver.elimination import Equation
from slabfem.solver.model import Model
from slabfem.structures import laws
from slabfem.structures.mesh.description import Springs
from slabfem.structures.mesh.picking import pick, shares
from slabfem.units import Units


def split_shared_nodes(mesh: Mesh, table: Springs) -> None:
    """A beam that is drawn on a slab's own nodes needs others, to slip past them."""
    if table.to is None:
        return
    other = mesh.group(table.to)
    outside = [
        np.delete(cells, other.cells.get(kind, []), axis=0).ravel()
        for kind, cells in mesh.cells.items()
        if kind in pick(mesh, table).cells or not pick(mesh, table).cells
    ]
    shared = np.intersect1d(mesh.nodes(pick(mesh, table)), mesh.nodes(other))
    shared = np.intersect1d(shared, np.concatenate(outside))
    if other.cells and shared.size:
        mesh.detach(other, shared)


def add_springs(
    model: Model, mesh: Mesh, name: str, table: Springs, nodes: Indices, units: Units
) -> list[Equation]:
    """Springs at `nodes`. Returns the equations of the tied directions."""
    if table.to:
        from scipy.spatial import KDTree

        others = mesh.nodes(mesh.group(table.to))
        nodes = np.setdiff1d(nodes, others)
        gaps, nearest = KDTree(mesh.points[others]).query(mesh.points[nodes])
        nodes, bases = nodes[gaps <= mesh.tolerance], others[nearest[gaps <= mesh.tolerance]]
        if not nodes.size:
            raise InputError(
                f'none of its nodes lies on one of "{table.to}". Mesh the two on the same points, '
                "and set them apart with offset."
            )
    else:
        bases = model.add_nodes(mesh.points[nodes])
        model.fix(bases)
    axes = np.eye(6)[[DIRECTION_NAMES.index(one) for one in dict.fromkeys(table.directions)]]
    amounts = _amounts(mesh, table, nodes, bases)
    connector = Connector(Anchor.at(bases), Anchor.at(nodes), mesh.points[nodes], axes, amounts)
    model.connect(name, connector, _law(table, len(axes), units))
    return [
        {6 * node + direction: 1.0, 6 * base + direction: -1.0}
        for node, base in zip(nodes.tolist(), bases.tolist(), strict=True)
        for direction in map(DIRECTION_NAMES.index, table.tie)
    ]


def _amounts(mesh: Mesh, table: Springs, nodes: Indices, bases: Indices) -> Array:
    if table.per == "node":
        return np.ones(len(nodes))
    size = 1 if table.per == "length" else 2
    sides = [(mesh.group(table.to), bases)] if table.to else []
    for group, own in [*sides, (pick(mesh, table), nodes)]:
        amounts = shares(mesh, of_dimension(group.cells, size))[own]
        if amounts.min() > 0:
            return amounts
    cells = "lines" if size == 1 else "first-order faces"
    raise InputError(
        f'per = "{table.per}" needs a group of {cells}. Give one, or use per = "node".'
    )


def _law(table: Springs, directions: int, units: Units) -> Law:
    strength, stiffness = float(table.strength or 0), float(table.stiffness or 0)
    if table.law == "linear":
        return springs(*[stiffness] * directions)
    if table.curve:
        return SlipLaw(laws.backbone(table.curve), directions)
    if table.law == "ollgaard":
        return SlipLaw(backbones.ollgaard(strength, units.inch, table.slip_capacity), directions)
    return SlipLaw(laws.pushout_curve(stiffness, strength, units), directions)
