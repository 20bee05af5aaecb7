"""Slip with unloading, in one direction or as a vector in the plane of an interface."""

from dataclasses import dataclass

import numpy as np

from slabfem.arrays import Array
from slabfem.compiled import helper, kernel, prange
from slabfem.materials.backbones import Backbone
from slabfem.materials.law import Response

# The tangent of a spring that has stopped hardening, as a share of its secant.
_TANGENT_FLOOR = 1e-3
# A broken spring keeps this share of its first stiffness in the solver's matrix, and no force.
_BROKEN_FLOOR = 1e-9


@dataclass(frozen=True)
class SlipLaw:
    """Elastic-plastic slip: Q = k (s - s_p), with |Q| limited to backbone(largest |s| so far).

    Growing slip follows the backbone. Unloading has the backbone's first stiffness k, and leaves
    residual slip. The state per point is the largest slip, then the plastic slip s_p.
    """

    backbone: Backbone
    directions: int = 1

    @property
    def stiffness(self) -> Array:
        return self.backbone.stiffness * np.eye(self.directions)

    def initial_state(self, extents: Array) -> Array:
        state = np.zeros((len(extents), 1 + self.directions))
        state[:, 0] = self.backbone.slips[1]
        return state

    def respond(self, strain: Array, state: Array) -> Response:
        force, updated = np.empty_like(strain), state.copy()
        tangent = np.zeros((len(strain), self.directions, self.directions))
        _respond(self.backbone.slips, self.backbone.forces, strain, updated, force, tangent)
        return Response(strain, force, updated, lambda: tangent)


@helper
def _look_up(slips: Array, forces: Array, slip: float) -> tuple[float, float]:
    """The backbone's force and slope."""
    low, high = 0, len(slips) - 1
    if slip >= slips[high]:
        return forces[high], 0.0
    while high - low > 1:
        middle = (low + high) // 2
        if slips[middle] <= slip:
            low = middle
        else:
            high = middle
    slope = (forces[high] - forces[low]) / (slips[high] - slips[low])
    return forces[low] + slope * (slip - slips[low]), slope


@kernel
def _respond(
    slips: Array, forces: Array, slip: Array, state: Array, force: Array, tangent: Array
) -> None:
    stiffness = forces[1] / slips[1]
    directions = slip.shape[1]
    for point in prange(len(slip)):
        size, trial = 0.0, 0.0
        for i in range(directions):
            force[point, i] = stiffness * (slip[point, i] - state[point, 1 + i])
            size += slip[point, i] ** 2
            trial += force[point, i] ** 2
        size, trial = np.sqrt(size), np.sqrt(trial)
        reach = max(size, state[point, 0])
        state[point, 0] = reach
        limit, slope = _look_up(slips, forces, reach)
        if trial <= limit:
            for i in range(directions):
                tangent[point, i, i] = stiffness if limit > 0 else _BROKEN_FLOOR * stiffness
            continue
        along = max(slope if size == reach else 0.0, _TANGENT_FLOOR * limit / reach)
        across = stiffness * limit / trial
        for i in range(directions):
            for j in range(directions):
                tangent[point, i, j] = (
                    (along - across) * force[point, i] * force[point, j] / trial**2
                )
            tangent[point, i, i] += across + _BROKEN_FLOOR * stiffness
        for i in range(directions):
            force[point, i] *= limit / trial
            state[point, 1 + i] = slip[point, i] - force[point, i] / stiffness
