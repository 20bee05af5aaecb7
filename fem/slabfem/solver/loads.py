"""Nodal forces that do the same work as distributed loads."""

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.elements.reference import cell


def tributary(points: Array, cells: Indices, cell_type: str) -> Array:
    """Each node's consistent share of the length, area or volume of `cells`.

    Multiplied by a uniform load it gives the nodal forces. The corners of quadratic faces rightly
    get negative shares.
    """
    reference = cell(cell_type)
    tangents = reference.slopes(reference.points) @ points[cells][:, None]
    measures = np.sqrt(np.abs(np.linalg.det(tangents @ np.swapaxes(tangents, 2, 3))))
    shares = (measures * reference.weights) @ reference.values(reference.points)
    return np.bincount(cells.ravel(), shares.ravel(), len(points)).astype(float)
