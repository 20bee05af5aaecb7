"""The bending part of a shell: Katili's (1993) DKMQ and DKMT.

The normal's tilt b = (ry, -rx) is linear, plus a quadratic term d along each side. A side acts as a
Timoshenko beam, which fixes d and the side's shear strain from the corner values. With no shear
flexibility these are the discrete Kirchhoff elements DKQ and DKT.

The thick quadrilateral takes its twist, and most of its shear, from the element's mean. That brings a
coarse mesh closer to the converged answer, above all beside a free or softly supported edge.
"""

import numpy as np

from slabfem.arrays import Array
from slabfem.compiled import kernel, prange
from slabfem.elements.continuum import mapped
from slabfem.elements.element import flatten
from slabfem.elements.reference import cell

# The share of the shear strain's variation over a thick quadrilateral that is resisted. It has to
# hold a chequerboard of deflections in elements smaller than their thickness.
_SHEAR_VARIATION = 0.2


def add_bending(
    matrices: Array, weights: Array, corners: Array, stiffness: Array, thin: bool
) -> None:
    """Fill the curvature and transverse-shear rows of a shell's local B."""
    count = corners.shape[1]
    linear = cell("quad" if count == 4 else "triangle")
    quadratic = cell("quad8" if count == 4 else "triangle6")
    at = linear.points
    fields = [linear.slopes(at), quadratic.slopes(at)[:, :, count:], _side_fields(at, count)]
    vectors, _ = mapped(linear, corners, at, np.concatenate(fields, axis=2))
    # Bending about the section's own neutral surface, wherever its z = 0 lies.
    coupling = stiffness[0:3, 3:6]
    bending = stiffness[3:6, 3:6] - coupling.T @ np.linalg.pinv(stiffness[0:3, 0:3]) @ coupling
    _bend(corners, vectors, bending, stiffness[6:8, 6:8].copy(), thin, matrices)
    if count == 4 and not thin:
        flatten(matrices, weights, 3, _twist_projection(corners))
        flatten(matrices, weights, 6, (1 - _SHEAR_VARIATION) * np.eye(2))


def _twist_projection(corners: Array) -> Array:
    """(shapes, 3, 3): the part of a curvature that is twist between the element's own axes."""
    tangents = cell("quad").slopes(np.zeros((1, 2)))[0] @ corners
    (ax, ay), (bx, by) = tangents.transpose(1, 2, 0)
    measure = np.column_stack([ax * bx, ay * by, (ax * by + ay * bx) / 2])
    twist = 2 * np.column_stack([-ay * by, -ax * bx, ax * by + ay * bx])
    return twist[:, :, None] * measure[:, None, :] / ((ax * by - ay * bx) ** 2)[:, None, None]


def _side_fields(at: Array, count: int) -> Array:
    """(points, axes, sides): fields whose integral is 1 along one side and 0 along the others."""
    r, s = at.T
    zero = np.zeros_like(r)
    if count == 4:
        fields = np.array([[1 - s, zero], [zero, 1 + r], [-1 - s, zero], [zero, r - 1]]) / 4
    else:
        fields = np.array([[1 - s, r], [-s, r], [-s, r - 1]])
    return fields.transpose(2, 1, 0)


@kernel
def _bend(
    corners: Array, vectors: Array, bending: Array, shear: Array, thin: bool, b: Array
) -> None:
    shapes, count, _ = corners.shape
    for shape in prange(shapes):
        for i in range(count):
            j = (i + 1) % count
            x = corners[shape, j, 0] - corners[shape, i, 0]
            y = corners[shape, j, 1] - corners[shape, i, 1]
            length = np.sqrt(x * x + y * y)
            c, s = x / length, y / length
            along = (c * c, s * s, 2 * c * s)
            rigidity = 0.0
            for m in range(3):
                for n in range(3):
                    rigidity += along[m] * bending[m, n] * along[n]
            shear_rigidity = c * c * shear[0, 0] + 2 * c * s * shear[0, 1] + s * s * shear[1, 1]
            phi = 12 * rigidity / (shear_rigidity * length**2) if not thin else 0.0
            # How far the side's corner values are from Kirchhoff's condition, column by column.
            columns = (6 * i + 2, 6 * i + 3, 6 * i + 4, 6 * j + 2, 6 * j + 3, 6 * j + 4)
            mismatch = (-1.0, -y / 2, x / 2, 1.0, -y / 2, x / 2)
            for point in range(b.shape[1]):
                dx, dy = vectors[shape, point, 0], vectors[shape, point, 1]
                rows = b[shape, point]
                rows[3, 6 * i + 4] += dx[i]
                rows[4, 6 * i + 3] -= dy[i]
                rows[5, 6 * i + 4] += dy[i]
                rows[5, 6 * i + 3] -= dx[i]
                for k in range(6):
                    tilt = -1.5 * mismatch[k] / (length * (1 + phi))
                    rows[3, columns[k]] += tilt * c * dx[count + i]
                    rows[4, columns[k]] += tilt * s * dy[count + i]
                    rows[5, columns[k]] += tilt * (c * dy[count + i] + s * dx[count + i])
                    slide = mismatch[k] * phi / (1 + phi)
                    rows[6, columns[k]] += slide * dx[2 * count + i]
                    rows[7, columns[k]] += slide * dy[2 * count + i]
