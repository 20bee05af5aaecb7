"""Nested dissection by the nodes' coordinates, which keeps a large mesh's factor small.

Every part of the mesh is halved across its longest direction, all parts at once. The nodes along each
cut are numbered after both halves.
"""

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.compiled import serial
from slabfem.solver.assembly import Pattern

_LEAF_NODES = 8


def nested_dissection(pattern: Pattern, nodes: Indices, points: Array) -> Indices:
    """An order for the unknowns, which belong to `nodes`, in increasing order, at `points`."""
    used, owners = np.unique(nodes, return_inverse=True)
    points, edges = points[used], _edges(pattern.starts, pattern.rows, owners.astype(np.int64))
    parts, keys = np.zeros(len(used), dtype=np.int64), np.zeros(len(used), dtype=np.int64)
    cut = np.zeros(len(used), dtype=bool)
    for level in range(int(np.log2(len(used) / _LEAF_NODES)) + 1):
        sizes = np.maximum(np.bincount(parts, ~cut, 2**level), 1)
        means = np.column_stack([np.bincount(parts, x * ~cut, 2**level) / sizes for x in points.T])
        arms = points - means[parts]
        spreads = np.column_stack([np.bincount(parts, x * x * ~cut, 2**level) for x in arms.T])
        along = arms[np.arange(len(used)), np.argmax(spreads, axis=1)[parts]]
        # A cut that runs between two rows of nodes is much shorter than one that wanders across a row.
        spacing = np.sqrt(12 * spreads.max(axis=1)) / sizes
        sides = np.array([along > shift * spacing[parts] for shift in (1e-6, -0.35, 0.35)])
        borders = np.array([_border(edges, side) for side in sides])
        best = np.argmin([np.bincount(parts, border, 2**level) for border in borders], axis=0)[
            parts
        ]
        side, border = (values[best, np.arange(len(used))] for values in (sides, borders))
        cut |= border
        parts, keys = 2 * parts + side, 3 * keys + np.where(cut, 2, side)
        edges = edges[~(cut[edges[:, 0]] | cut[edges[:, 1]])]
    return np.argsort(keys[owners], kind="stable")


@serial
def _edges(starts: Indices, rows: Indices, owners: Indices) -> Indices:
    """The pairs of nodes whose unknowns are coupled."""
    edges, seen, count = np.empty((len(rows), 2), dtype=np.int32), np.full(owners[-1] + 1, -1), 0
    for column in range(len(owners)):
        for place in range(starts[column], starts[column + 1]):
            node, other = owners[column], owners[rows[place]]
            if other != node and seen[other] != node:
                seen[other], edges[count, 0], edges[count, 1] = node, node, other
                count += 1
    return edges[:count].copy()


@serial
def _border(edges: Indices, side: Array) -> Array:
    """The nodes on the low side that have a neighbour on the high one."""
    border = np.zeros_like(side)
    for edge in range(len(edges)):
        one, other = edges[edge, 0], edges[edge, 1]
        if side[one] != side[other]:
            border[other if side[one] else one] = True
    return border
