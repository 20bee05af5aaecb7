"""L D L' of a slender matrix, each of whose rows is kept from its first entry to the diagonal.

For a beam that is numbered from end to end, this takes about a third of the time that fronts do.
"""

from typing import NamedTuple

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.compiled import serial, unsigned
from slabfem.solver.compressed import Lists


class Skyline(NamedTuple):
    """Row i is the unknown `order[i]`. Its entries are stored from `starts[i]` up to `starts[i + 1]`."""

    order: Indices
    starts: Indices

    @property
    def work(self) -> int:
        """About twice the multiplications of a factorisation."""
        return int(np.sum(np.diff(self.starts) ** 2))


def laid_out(columns: Lists, order: Indices) -> tuple[Skyline, Indices]:
    """The skyline of a lower triangle that is put in `order`, and where each of its entries goes."""
    numbers = np.argsort(order)
    ones, others = numbers[columns.members], numbers.repeat(np.diff(columns.starts))
    rows, gaps = np.maximum(ones, others), np.abs(ones - others)
    starts = np.zeros(len(order) + 1, dtype=np.int64)
    np.maximum.at(starts[1:], rows, gaps + 1)
    starts = starts.cumsum()
    return Skyline(order, starts), starts[rows + 1] - 1 - gaps


@serial
def factorise(skyline: Skyline, values: Array) -> bool:
    """In place, to L with the inverse of D on its diagonal. False if they aren't positive definite."""
    starts = skyline.starts
    for i in range(len(starts) - 1):
        # Column j of row i is at `row + j`.
        row = starts[i + 1] - 1 - i
        first = starts[i] - row
        for j in range(first + 1, i):
            above = starts[j + 1] - 1 - j
            entry, k = values[unsigned(row + j)], max(first, starts[j] - above)
            # Rows are short, and a `while` keeps the compiler from vectorising them at a loss.
            while k != j:
                entry -= values[unsigned(row + k)] * values[unsigned(above + k)]
                k += 1
            values[unsigned(row + j)] = entry
        pivot = values[unsigned(row + i)]
        for j in range(first, i):
            share = values[unsigned(row + j)] * values[unsigned(starts[unsigned(j + 1)] - 1)]
            pivot -= share * values[unsigned(row + j)]
            values[unsigned(row + j)] = share
        if not pivot > 0:
            return False
        values[unsigned(row + i)] = 1 / pivot
    return True


@serial
def solve(skyline: Skyline, factor: Array, load: Array) -> Array:
    (order, starts), (x, answer) = skyline, np.empty((2, len(load)))
    for i in range(len(x)):
        row, entry = starts[i + 1] - 1 - i, load[unsigned(order[i])]
        j = starts[i] - row
        while j != i:
            entry -= factor[unsigned(row + j)] * x[unsigned(j)]
            j += 1
        x[i] = entry
    for i in range(len(x)):
        x[i] *= factor[unsigned(starts[i + 1] - 1)]
    for i in range(len(x) - 1, -1, -1):
        row, known = starts[unsigned(i + 1)] - 1 - i, x[unsigned(i)]
        j, answer[unsigned(order[unsigned(i)])] = i, known
        while row + j != starts[unsigned(i)]:
            j -= 1
            x[unsigned(j)] -= factor[unsigned(row + j)] * known
    return answer
