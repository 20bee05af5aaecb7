"""Weights that spread a force over the nodes of a line, the same on any mesh."""

import numpy as np

from slabfem.arrays import Array, Indices


def spread(
    stations: Array, centres: Array, length: float, quadratic: bool = False
) -> tuple[Indices, Array]:
    """The mean of the shape functions over `length` about each of the `centres`.

    The length shrinks near an end, so the weights stay centred. A length of 0 interpolates.
    Returns station numbers and weights, both (centres, count) and padded with zero weights.
    """
    order = 2 if quadratic else 1
    ends = stations[::order]
    room = np.minimum(centres - ends[0], ends[-1] - centres)
    half = np.maximum(np.minimum(length / 2, room), 1e-9 * (ends[-1] - ends[0]))[:, None]
    low = np.clip(centres[:, None] - half, ends[:-1], ends[1:])
    high = np.clip(centres[:, None] + half, ends[:-1], ends[1:])
    weights = np.zeros((len(centres), len(stations)))
    for gauss in (-1 / np.sqrt(3), 1 / np.sqrt(3)):
        r = ((low + high) / 2 + gauss * (high - low) / 2 - ends[:-1]) / np.diff(ends)
        values = (
            [(1 - r) * (1 - 2 * r), 4 * r * (1 - r), r * (2 * r - 1)] if quadratic else [1 - r, r]
        )
        for node, value in enumerate(values):
            weights[:, node : len(stations) - order + node : order] += (high - low) * value
    weights /= weights.sum(axis=1, keepdims=True)
    weights[np.abs(weights) < 1e-7] = 0.0
    weights /= weights.sum(axis=1, keepdims=True)
    used = weights != 0
    first = np.argmax(used, axis=1)
    count = int((len(stations) - np.argmax(used[:, ::-1], axis=1) - first).max())
    numbers = np.minimum(first, len(stations) - count)[:, None] + np.arange(count)
    return numbers, np.take_along_axis(weights, numbers, axis=1)
