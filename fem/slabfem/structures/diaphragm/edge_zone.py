"""The edge zone, measured from the slab's resultants along its centrelines."""

import numpy as np

from slabfem.arrays import Array
from slabfem.solver.recovery import RESULTANTS
from slabfem.structures.outcome import Columns

# The zone ends where the edge's twisting moment has fallen to this share of its value there.
_DECAYED = 0.05


def centrelines(lines: list[Array], resultants: Array) -> Columns:
    """The resultants (x, y, 8) along the two centrelines, as a table."""
    rows = np.vstack([_centreline(resultants, axis) for axis in (0, 1)])
    return {
        "line": ["west-east"] * len(lines[0]) + ["south-north"] * len(lines[1]),
        "position": np.concatenate(lines).tolist(),
        **dict(zip(RESULTANTS, rows.T.tolist(), strict=True)),
    }


def width(lines: list[Array], resultants: Array) -> float | None:
    """How far in from the middle of an edge its twisting moment dies out: the mean of four edges.

    None if it never does, as before any load.
    """
    widths = []
    for axis, line in enumerate(lines):
        twist = _centreline(resultants, axis)[:, RESULTANTS.index("mxy")]
        for distances, moments in ((line, twist), (line[-1] - line[::-1], twist[::-1])):
            widths.append(_decay_distance(distances, moments))
    return float(np.mean(widths)) if np.all(np.isfinite(widths)) else None


def _centreline(resultants: Array, axis: int) -> Array:
    return resultants.take(resultants.shape[1 - axis] // 2, axis=1 - axis)


def _decay_distance(distances: Array, moments: Array) -> float:
    """The slab's overall twist, as it stands an eighth of the way across, is not the edge's."""
    local = moments - np.interp(distances[-1] / 8, distances, moments)
    if local[0] == 0:
        return np.nan
    shares = local / local[0]
    beyond = int(np.argmax(shares <= _DECAYED))
    pair = [beyond, beyond - 1]
    return float(np.interp(_DECAYED, shares[pair], distances[pair]))
