"""Parallel assembly of element matrices into the lower triangle of one fixed sparse pattern."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from slabfem.arrays import Array, Indices
from slabfem.compiled import helper, kernel, prange, thread_count, unsigned
from slabfem.solver.compressed import Lists, Rows, inverted, taken, transposed

if TYPE_CHECKING:
    from scipy.sparse import csc_array


def cliques(
    expand: Rows, dofs: Sequence[Indices], coupled: Sequence[NDArray[np.bool_]]
) -> tuple[Lists, Indices]:
    """The sets of unknowns that elements couple, and each set's element, counted through all blocks.

    For each block, `dofs` are its elements' and `coupled` marks the entries of their matrices that can
    be other than zero. A flat symmetric shell has two sets, which keeps membrane and bending apart.
    """
    rows, sizes, elements, first = [], [], [], 0
    for own, entries in zip(dofs, coupled, strict=True):
        reach = entries.astype(float)
        for _ in range(len(entries).bit_length()):
            reach = np.minimum(reach + reach @ reach, 1.0)
        active = np.flatnonzero(entries.any(axis=1))
        groups = np.argmax(reach[active], axis=1)
        counts = np.bincount(groups)
        counts = counts[counts > 0]
        rows.append(own[:, active[np.argsort(groups, kind="stable")]].ravel())
        sizes.append(np.tile(counts, len(own)))
        elements.append(np.arange(first, first + len(own)).repeat(len(counts)))
        first += len(own)
    gathered = taken(expand, np.concatenate(rows))
    starts = gathered.starts[np.concatenate([[0], *sizes]).cumsum()]
    return Lists(starts, gathered.columns), np.concatenate(elements)


class Pattern:
    """The lower triangle, column by column, with the diagonal first in each column."""

    def __init__(self, cliques: Lists, size: int) -> None:
        self.size, memberships = size, inverted(cliques, size)[0]
        seen = np.empty((thread_count(), size), dtype=np.int32)
        self.columns = Lists(np.zeros(size + 1, dtype=np.int64), np.empty(0, dtype=np.int32))
        _fill_columns(cliques, memberships, seen, self.columns)
        starts = self.columns.starts.cumsum()
        self.columns = Lists(starts, np.empty(starts[-1], dtype=np.int32))
        _fill_columns(cliques, memberships, seen, self.columns)

    @property
    def diagonal(self) -> Indices:
        return self.columns.starts[:-1]

    def zeros(self) -> Array:
        return np.zeros(len(self.columns.members))

    def matrix(self, values: Array) -> "csc_array":
        """The whole symmetric matrix."""
        from scipy import sparse

        starts, rows = self.columns
        lower = sparse.csc_array((values, rows, starts), (self.size, self.size))
        return (lower + sparse.tril(lower, k=-1).T).tocsc()


class Scatter:
    """Adds the matrices of one block's elements, whose `dofs` are `expand` times the unknowns."""

    def __init__(self, expand: Rows, dofs: Indices, pattern: Pattern) -> None:
        self._pattern, self._by_dof = pattern, taken(expand, dofs.ravel())
        self._by_unknown = transposed(self._by_dof, pattern.size)

    def add(self, matrices: Array, which: Indices, values: Array) -> None:
        """Add element e's matrix, `matrices[which[e]]`, to the pattern's `values`."""
        places = np.empty((thread_count(), self._pattern.size), dtype=np.int64)
        _add(matrices, which, self._by_dof, self._by_unknown, self._pattern.columns, places, values)


@kernel
def _fill_columns(cliques: Lists, memberships: Lists, seen: Indices, columns: Lists) -> None:
    """With no room for the rows it only counts them, into the starts from their second entry on."""
    for thread in prange(len(seen)):
        _fill_share(cliques, memberships, seen, columns, thread)


@helper
def _fill_share(
    cliques: Lists, memberships: Lists, seen: Indices, columns: Lists, thread: int
) -> None:
    (threads, count), (starts, rows) = seen.shape, columns
    for row in range(count):
        seen[thread, row] = -1
    for column in range(thread * count // threads, (thread + 1) * count // threads):
        found = 1
        for k in range(memberships.starts[column], memberships.starts[column + 1]):
            clique = memberships.members[k]
            for m in range(cliques.starts[clique], cliques.starts[clique + 1]):
                row = cliques.members[unsigned(m)]
                if row > column and seen[thread, unsigned(row)] != column:
                    seen[thread, unsigned(row)] = column
                    if len(rows):
                        rows[unsigned(starts[column] + found)] = row
                    found += 1
        if len(rows):
            rows[starts[column]] = column
        else:
            starts[column + 1] = found


@kernel
def _add(
    matrices: Array,
    which: Indices,
    by_dof: Rows,
    by_unknown: Rows,
    columns: Lists,
    places: Indices,
    values: Array,
) -> None:
    # One thread owns a column and visits its elements in order, so threads never change a sum.
    dof_starts, unknowns, dof_factors = by_dof
    unknown_starts, dofs, unknown_factors = by_unknown
    starts, rows = columns
    threads, count = places.shape
    size = matrices.shape[1]
    for thread in prange(threads):
        for column in range(thread * count // threads, (thread + 1) * count // threads):
            if unknown_starts[column] == unknown_starts[column + 1]:
                continue
            for place in range(starts[column], starts[column + 1]):
                places[thread, unsigned(rows[unsigned(place)])] = place
            for k in range(unknown_starts[column], unknown_starts[column + 1]):
                element, a = divmod(dofs[k], size)
                shape, factor = which[element], unknown_factors[k]
                for b in range(size):
                    entry = factor * matrices[shape, a, b]
                    if entry != 0.0:
                        m, end = dof_starts[element * size + b], dof_starts[element * size + b + 1]
                        while m != end:
                            row = unknowns[unsigned(m)]
                            if row >= column:
                                place = places[thread, unsigned(row)]
                                values[unsigned(place)] += entry * dof_factors[unsigned(m)]
                            m += 1
