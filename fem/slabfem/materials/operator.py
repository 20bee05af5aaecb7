"""The virtual-work integrals that every element and every section share.

An element maps nodal displacements to strains at its Gauss points. A section maps its own strains
to strains at its fibres. Both are a matrix B and a weight w per point, so three kernels serve all.
"""

from dataclasses import dataclass

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.compiled import kernel, prange


@dataclass(frozen=True)
class Operator:
    """B as `matrices` (shapes, points, strains, values) and w as `weights` (shapes, points).

    Item i (an element, or one cross-section) has the shape `shapes[i]`, so equal items share B.
    """

    matrices: Array
    weights: Array
    shapes: Indices

    def strain(self, values: Array) -> Array:
        """B u: from (items, values) to (items * points, strains)."""
        _, points, strains, _ = self.matrices.shape
        strain = np.empty((len(self.shapes) * points, strains))
        _strain(self.matrices, self.shapes, np.ascontiguousarray(values), strain)
        return strain

    def integrate(self, stress: Array) -> Array:
        """The sum of w B' stress over each item's points: (items, values)."""
        forces = np.zeros((len(self.shapes), self.matrices.shape[3]))
        _integrate(self.matrices, self.weights, self.shapes, np.ascontiguousarray(stress), forces)
        return forces

    def stiffness(self, tangent: Array) -> Array:
        """The sum of w B' D B over each item's points: (items, values, values)."""
        items, size = len(self.shapes), self.matrices.shape[3]
        matrices, scratch = np.zeros((items, size, size)), np.empty((items, size))
        tangent = np.ascontiguousarray(tangent)
        _stiffness(self.matrices, self.weights, self.shapes, tangent, scratch, matrices)
        return matrices

    def distinct(self) -> "Operator":
        """The operator with one item per shape."""
        return Operator(self.matrices, self.weights, np.arange(len(self.matrices)))


@kernel
def _strain(b: Array, shapes: Indices, values: Array, strain: Array) -> None:
    _, points, strains, size = b.shape
    for item in prange(len(shapes)):
        shape = shapes[item]
        for point in range(points):
            for i in range(strains):
                total = 0.0
                for a in range(size):
                    total += b[shape, point, i, a] * values[item, a]
                strain[item * points + point, i] = total


@kernel
def _integrate(b: Array, weights: Array, shapes: Indices, stress: Array, forces: Array) -> None:
    _, points, strains, size = b.shape
    for item in prange(len(shapes)):
        shape = shapes[item]
        for point in range(points):
            for i in range(strains):
                weighted = weights[shape, point] * stress[item * points + point, i]
                for a in range(size):
                    forces[item, a] += weighted * b[shape, point, i, a]


@kernel
def _stiffness(
    b: Array, weights: Array, shapes: Indices, tangent: Array, row: Array, matrices: Array
) -> None:
    _, points, strains, size = b.shape
    stride = 1 if len(tangent) > 1 else 0
    for item in prange(len(shapes)):
        shape = shapes[item]
        for point in range(points):
            at = (item * points + point) * stride
            for i in range(strains):
                for a in range(size):
                    row[item, a] = 0.0
                for j in range(strains):
                    modulus = weights[shape, point] * tangent[at, i, j]
                    if modulus != 0.0:
                        for a in range(size):
                            row[item, a] += modulus * b[shape, point, j, a]
                for a in range(size):
                    factor = b[shape, point, i, a]
                    if factor != 0.0:
                        for c in range(size):
                            matrices[item, a, c] += factor * row[item, c]
