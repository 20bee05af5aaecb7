"""The reduction of push-out tests (Bolluyt, 1980, section 7.2)."""

from collections.abc import Sequence
from math import inf

import numpy as np

from slabfem.arrays import Array
from slabfem.units import Units

REGRESSION_SLIP_IN = 0.005


def regression_slips(units: Units) -> Array:
    """Where a computed curve is read for its stiffness: every 0.0005 in."""
    return np.linspace(0.0, REGRESSION_SLIP_IN * units.inch, 11)


def initial_stiffness(slips: Array, loads: Array, units: Units) -> float | None:
    """The slope of a line fitted to the readings up to a slip of 0.005 in.

    It is infinite if the gauge never moved in that range, and None with under three readings there.
    """
    early = slips <= REGRESSION_SLIP_IN * units.inch * (1 + 1e-6)
    if early.sum() < 3:
        return None
    if np.ptp(slips[early]) == 0:
        return inf
    return float(np.polyfit(slips[early], loads[early], 1)[0])


def mean_stiffness(stiffnesses: Sequence[float]) -> float:
    """Eq. 7-1, for any number of tests: their flexibilities are averaged."""
    flexibility = sum(1 / stiffness for stiffness in stiffnesses)
    return len(stiffnesses) / flexibility if flexibility else inf


def mean_strength(peak_loads: Sequence[float], lengths: Sequence[float]) -> float:
    """Eq. 7-2: the mean of the peak loads per length."""
    return float(np.mean(np.divide(peak_loads, lengths)))
