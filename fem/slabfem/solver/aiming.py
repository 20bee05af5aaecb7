"""Displacement control's aim: how far to move the jack for a gauge to reach its goal."""

from typing import NamedTuple

import numpy as np

from slabfem.arrays import Array

# A trend that moves no gauge by this share of its step is no guide to the next one.
_LEAST_RATE = 0.1


class Aim(NamedTuple):
    """Each gauge reads its row of `weights` times the displacements, less its origin. The one that has
    gone furthest counts. `elastic` is the first displacement under the load."""

    weights: Array
    origins: Array
    elastic: Array

    def readings(self, displacements: Array) -> list[float]:
        return list((self.weights @ displacements.ravel() - self.origins).tolist())

    def shape(self, trend: Array | None) -> tuple[Array, list[float]]:
        """The way to move, and how fast each gauge then reads."""
        if trend is not None and max(rates := (self.weights @ trend).tolist()) >= _LEAST_RATE:
            return trend, rates
        return self.elastic, (self.weights @ self.elastic).tolist()


def first_to_arrive(misses: list[float], rates: list[float]) -> float:
    """The least movement that makes up a gauge's miss. Of several, only those that advance count."""
    pairs = zip(misses, rates, strict=True)
    counted = (miss / rate for miss, rate in pairs if rate > 0 or (rate and len(rates) == 1))
    return min(counted, default=np.inf)
