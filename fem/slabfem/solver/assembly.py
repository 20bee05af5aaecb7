"""Parallel assembly of element matrices into the lower triangle of one fixed sparse pattern."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from slabfem.arrays import Array, Indices
from slabfem.compiled import kernel, prange, serial, thread_count


class Scatter:
    """The map from the unknowns to the dofs of one block's elements.

    `coupled` (size, size) marks the entries of an element matrix that can be other than zero.
    """

    def __init__(self, expand: sparse.csr_array, dofs: Indices, coupled: NDArray[np.bool_]) -> None:
        gather = expand[dofs.ravel()]
        self._gather, self._size, self._coupled = gather, dofs.shape[1], coupled
        self._by_dof, self._by_unknown = _arrays(gather), _arrays(gather.tocsc())

    def incidence(self) -> sparse.csr_array:
        """A row for each group of an element's dofs that couple, marking their unknowns.

        A flat symmetric shell has two groups, which keeps membrane and bending terms apart.
        """
        reach = self._coupled | np.eye(self._size, dtype=bool)
        for _ in range(self._size.bit_length()):
            reach = reach @ reach
        group = np.argmax(reach, axis=1)
        entries = self._gather.tocoo()
        element, local = np.divmod(entries.row, self._size)
        keep = (self._coupled.sum(axis=1) > 0)[local]
        rows = (element * self._size + group[local])[keep]
        marks = np.ones(len(rows), dtype=bool)
        return sparse.csr_array((marks, (rows, entries.col[keep])), self._gather.shape)

    def add(self, matrices: Array, which: Indices, pattern: "Pattern", values: Array) -> None:
        """Add element e's matrix, `matrices[which[e]]`, to the pattern's `values`."""
        places = np.empty((thread_count(), pattern.size), dtype=np.int64)
        columns = (pattern.starts, pattern.rows)
        _add(matrices, which, self._by_dof, self._by_unknown, columns, places, values)


class Pattern:
    """The lower triangle, column by column, with the diagonal first in each column."""

    def __init__(self, scatters: Sequence[Scatter]) -> None:
        incidence = sparse.vstack([scatter.incidence() for scatter in scatters], format="csr")
        self.size: int = incidence.shape[1]
        by_group, by_unknown = _arrays(incidence)[:2], _arrays(incidence.tocsc())[:2]
        self.starts: Indices = np.zeros(self.size + 1, dtype=np.int64)
        _fill_columns(by_group, by_unknown, self.starts, self.starts[:0])
        self.starts = np.cumsum(self.starts)
        self.rows: Indices = np.empty(self.starts[-1], dtype=np.int64)
        _fill_columns(by_group, by_unknown, self.starts.copy(), self.rows)

    @property
    def diagonal(self) -> Indices:
        return self.starts[:-1]

    def matrix(self, values: Array) -> sparse.csc_array:
        """The whole symmetric matrix."""
        lower = sparse.csc_array((values, self.rows, self.starts), (self.size, self.size))
        return (lower + sparse.tril(lower, k=-1).T).tocsc()


Compressed = tuple[Indices, Indices, Array]


def _arrays(matrix: sparse.sparray) -> Compressed:
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data


@serial
def _fill_columns(
    by_group: tuple[Indices, Indices],
    by_unknown: tuple[Indices, Indices],
    ends: Indices,
    rows: Indices,
) -> None:
    """Appends each row to the columns that it meets, which leaves them sorted. With no room in `rows`
    it only counts them, into `ends` from its second entry on."""
    (group_starts, unknowns), (unknown_starts, groups) = by_group, by_unknown
    seen, shift = np.full(len(ends), -1), 0 if len(rows) else 1
    for row in range(len(ends) - 1):
        seen[row] = row
        if len(rows):
            rows[ends[row]] = row
        ends[row + shift] += 1
        for group in groups[unknown_starts[row] : unknown_starts[row + 1]]:
            for column in unknowns[group_starts[group] : group_starts[group + 1]]:
                if column < row and seen[column] != row:
                    seen[column] = row
                    if len(rows):
                        rows[ends[column]] = row
                    ends[column + shift] += 1


@kernel
def _add(
    matrices: Array,
    which: Indices,
    by_dof: Compressed,
    by_unknown: Compressed,
    columns: tuple[Indices, Indices],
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
                places[thread, rows[place]] = place
            for k in range(unknown_starts[column], unknown_starts[column + 1]):
                element, a = dofs[k] // size, dofs[k] % size
                for b in range(size):
                    entry = unknown_factors[k] * matrices[which[element], a, b]
                    if entry != 0.0:
                        dof = element * size + b
                        for m in range(dof_starts[dof], dof_starts[dof + 1]):
                            if unknowns[m] >= column:
                                values[places[thread, unknowns[m]]] += entry * dof_factors[m]
