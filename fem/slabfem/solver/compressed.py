"""Sparse rows as plain arrays, which kernels can take."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.compiled import helper, serial


class Lists(NamedTuple):
    """List i is `members[starts[i] : starts[i + 1]]`."""

    starts: Indices
    members: Indices


class Rows(NamedTuple):
    """A matrix whose row i has the `columns` and `values` from `starts[i]` up to `starts[i + 1]`."""

    starts: Indices
    columns: Indices
    values: Array


class Terms(NamedTuple):
    """A matrix as a list of its entries, which is the quickest to multiply by when rows are short."""

    rows: Indices
    columns: Indices
    values: Array


@serial
def taken(matrix: Rows, which: Indices) -> Rows:
    """The rows `which`, in that order."""
    starts = np.zeros(len(which) + 1, dtype=np.int64)
    for row in range(len(which)):
        starts[row + 1] = starts[row] + matrix.starts[which[row] + 1] - matrix.starts[which[row]]
    columns, values = np.empty(starts[-1], dtype=np.int32), np.empty(starts[-1])
    for row in range(len(which)):
        shift = matrix.starts[which[row]] - starts[row]
        for place in range(starts[row], starts[row + 1]):
            columns[place], values[place] = (
                matrix.columns[place + shift],
                matrix.values[place + shift],
            )
    return Rows(starts, columns, values)


@serial
def inverted(lists: Lists, count: int) -> tuple[Lists, Indices]:
    """For each of `count` members the lists that it is in, in order; and where it stands in them."""
    starts = np.zeros(count + 2, dtype=np.int64)
    for member in lists.members:
        starts[member + 2] += 1
    for member in range(count):
        starts[member + 2] += starts[member + 1]
    owners = np.empty(len(lists.members), dtype=np.int32)
    places = np.empty(len(lists.members), dtype=np.int64)
    for owner in range(len(lists.starts) - 1):
        for place in range(lists.starts[owner], lists.starts[owner + 1]):
            after = lists.members[place] + 1
            owners[starts[after]], places[starts[after]] = owner, place
            starts[after] += 1
    return Lists(starts[:-1], owners), places


def transposed(matrix: Rows, width: int) -> Rows:
    columns, places = inverted(Lists(matrix.starts, matrix.columns), width)
    return Rows(*columns, matrix.values[places])


def joined(pieces: Sequence[Terms]) -> Terms:
    rows, columns, values = (np.concatenate(own) for own in zip(*pieces, strict=True))
    return Terms(rows.astype(np.uint32), columns.astype(np.uint32), values)


@helper
def add_product(matrix: Terms, vector: Array, total: Array) -> None:
    rows, columns, values = matrix
    for term in range(len(values)):
        total[rows[term]] += values[term] * vector[columns[term]]
