"""The nodal forces of a `mesh` model's loads."""

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.errors import InputError
from slabfem.mesh import faces
from slabfem.mesh.mesh import Mesh, Selection, dimension, of_dimension
from slabfem.solver.loads import pressure_forces
from slabfem.structures.mesh.description import MeshLoad
from slabfem.structures.mesh.picking import pick, shares

# Each part's cells, with its weight per length, area or volume.
Parts = list[tuple[Selection, float]]


def nodal_forces(mesh: Mesh, load: MeshLoad, nodes: Indices, parts: Parts) -> Array:
    """(nodes of the mesh, 6). `nodes` are those that the load picks, and that a part uses."""
    forces = np.zeros((len(mesh.points), 6))
    picked = np.zeros(len(mesh.points), dtype=bool)
    picked[nodes] = True
    cells = pick(mesh, load).cells
    if load.force or load.moment:
        size = max(map(dimension, cells), default=0)
        weights = picked.astype(float)
        if size > 0 and (load.group or not load.where):
            weights *= shares(mesh, of_dimension(cells, size))
        forces += np.outer(
            weights / weights.sum(), [*(load.force or [0] * 3), *(load.moment or [0] * 3)]
        )
    if load.pressure is not None:
        forces[:, :3] += load.pressure * _unit_pressure(mesh, load, picked, parts)
    if load.self_weight:
        if not any(weight for _, weight in parts):
            raise InputError("no part has a weight. Give the parts a density.")
        for own, weight in parts:
            forces[:, 2] -= weight * shares(mesh, _covered(mesh, own, picked))
    return forces


def _covered(mesh: Mesh, cells: Selection, picked: Array) -> Selection:
    return {kind: rows[picked[mesh.cells[kind][rows]].all(axis=1)] for kind, rows in cells.items()}


def _unit_pressure(mesh: Mesh, load: MeshLoad, picked: Array, parts: Parts) -> Array:
    """On picked shells, and on the picked outer faces of solids. If whole solids are picked, it acts
    on the faces that look up."""
    surfaces = []
    named = of_dimension(pick(mesh, load).cells, 2) if load.group else {}
    for own, _ in parts:
        for kind, rows in of_dimension(_covered(mesh, own, picked), 2).items():
            rows = np.intersect1d(rows, named.get(kind, rows[:0])) if named else rows
            surfaces.append((kind, mesh.cells[kind][rows]))
    for kind in faces.FACES:
        if solids := [mesh.cells[kind][own[kind]] for own, _ in parts if kind in own]:
            face_type, outer, _ = faces.outer_faces(kind, np.vstack(solids))
            outer = outer[picked[outer].all(axis=1)]
            if not named and picked[np.vstack(solids)].all(axis=1).any():
                normals = faces.normals(mesh.points, outer)
                outer = outer[normals[:, 2] > 0.7 * np.linalg.norm(normals, axis=1)]
            surfaces.append((face_type, outer))
    if not any(len(cells) for _, cells in surfaces):
        raise InputError("pressure needs shells, or faces of solids, but it picks none.")
    return np.sum([pressure_forces(mesh.points, cells, kind) for kind, cells in surfaces], axis=0)
