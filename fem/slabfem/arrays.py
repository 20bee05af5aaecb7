"""The two kinds of array that the engine passes around, and a quick way to match rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Indices = NDArray[np.integer[Any]]


def row_keys(rows: Indices) -> NDArray[np.void]:
    """Each row as one value. `np.unique` is several times quicker on these than along an axis."""
    packed = np.ascontiguousarray(rows)
    return packed.view(np.dtype((np.void, packed.itemsize * packed.shape[1]))).ravel()
