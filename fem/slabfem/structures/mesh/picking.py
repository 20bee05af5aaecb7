"""Finds what a table of the model file picks from the mesh."""

from contextlib import AbstractContextManager

import numpy as np

from slabfem.arrays import Array
from slabfem.errors import InputError, naming
from slabfem.mesh.mesh import Group, Mesh, Selection
from slabfem.solver.loads import tributary
from slabfem.structures.mesh.description import Picked


def about(table: str, index: int) -> AbstractContextManager[None]:
    return naming(f"{table}[{index + 1}]")


def pick(mesh: Mesh, picked: Picked) -> Group:
    group = mesh.group(picked.group) if picked.group else mesh.everything
    if picked.where is None:
        return group
    ranges = enumerate((picked.where.x, picked.where.y, picked.where.z))
    found = mesh.within(group, {axis: (min(ends), max(ends)) for axis, ends in ranges if ends})
    if not found.nodes.size:
        points = mesh.points[mesh.nodes(group)].T
        spans = ", ".join(
            f"{a} {v.min():g} to {v.max():g}" for a, v in zip("xyz", points, strict=True)
        )
        raise InputError(f"where picks no node. The nodes span {spans}.")
    return found


def shares(mesh: Mesh, cells: Selection) -> Array:
    """Each node's consistent share of the length, area or volume of `cells`."""
    total = np.zeros(len(mesh.points))
    for kind, rows in cells.items():
        total += tributary(mesh.points, mesh.cells[kind][rows], kind)
    return total
