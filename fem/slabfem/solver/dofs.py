"""From a model's supports and constraints to its unknowns."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from slabfem.arrays import Indices
from slabfem.elements.element import DIRECTION_NAMES
from slabfem.errors import InputError
from slabfem.solver.model import Model


class Dofs:
    """All displacements are u = `expand` @ unknowns + `spread` @ imposed values.

    `free` gives each unknown's row in u. `idle` marks the rows that nothing stiffens or holds.
    """

    def __init__(self, model: Model, used: NDArray[np.bool_]) -> None:
        size = 6 * len(model.points)
        dependent = np.zeros(size, dtype=bool)
        fixed = np.zeros(size, dtype=bool)
        for dofs in model.fixed:
            fixed[dofs] = True
        relations = sparse.csr_array((size, size))
        for constraint in model.constraints:
            rows = constraint.dependents
            repeated = np.bincount(rows, minlength=size)[rows] > 1
            clashes = rows[fixed[rows] | dependent[rows] | repeated]
            if clashes.size:
                raise InputError(
                    f"{describe(model, clashes[0])} is both constrained and held in another way. "
                    "Remove one of the two."
                )
            dependent[rows] = True
            entries = (np.repeat(rows, constraint.sources.shape[1]), constraint.sources.ravel())
            relations += sparse.csr_array((constraint.factors.ravel(), entries), (size, size))
        relations += sparse.diags_array((~dependent).astype(float), format="csr")
        relations = _resolve_chains(model, relations, dependent)

        stiffened = abs(relations).T @ used.astype(float) > 0
        self.free: Indices = np.flatnonzero(stiffened & ~fixed)
        self.idle = ~stiffened & ~fixed & ~dependent
        self.relations = relations
        self.expand = relations[:, self.free].tocsr()
        self.reduce = self.expand.T.tocsr()
        self.spread = relations @ sparse.diags_array(fixed.astype(float))


def _resolve_chains(
    model: Model, relations: sparse.csr_array, dependent: NDArray[np.bool_]
) -> sparse.csr_array:
    """Substitute constraints into one another until every source is independent."""
    for _ in range(32):
        relations.eliminate_zeros()
        chained = relations.indices[dependent[relations.indices]]
        if not chained.size:
            return relations
        relations = relations @ relations
    raise InputError(f"the constraints on {describe(model, chained[0])} form a loop. Remove one.")


def describe(model: Model, dof: int) -> str:
    """Names a row of u for the user."""
    node, direction = divmod(int(dof), 6)
    place = ", ".join(f"{value:.6g}" for value in model.points[node])
    return f"{DIRECTION_NAMES[direction]} of node {node} at ({place})"
