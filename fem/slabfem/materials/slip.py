"""Slip with unloading, in one direction or as a vector in the plane of an interface."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slabfem.arrays import Array
from slabfem.compiled import helper, serial
from slabfem.materials.backbones import Backbone
from slabfem.materials.law import Response

# The tangent of a spring that has stopped hardening, as a share of its secant.
_TANGENT_FLOOR = 1e-3
# A broken spring keeps this share of its first stiffness in the solver's matrix, and no force.
_BROKEN_FLOOR = 1e-9
# The state's columns: the largest slip, the plastic slip summed along its path, and the radius of the
# hole. The plastic slip follows, and then the centre of the hole.
_REACH, _PATH, _RADIUS, _VECTORS = range(4)


@dataclass(frozen=True)
class Reversal:
    """What reversed slip does to a connection. The defaults leave it unharmed.

    Only the share `friction` of the force resists slip over ground that has been covered before. The
    rest is bearing, which crushes a hole and acts again at its edge; that pinches the loops. Slip to
    and fro wears the strength down to the share `worn`, by 63 % of the way in each `wear_slip`.
    """

    friction: float = 1.0
    worn: float = 1.0
    wear_slip: float = 1.0


@dataclass(frozen=True)
class SlipLaw:
    """Elastic-plastic slip: Q = k (s - s_p), with |Q| limited to backbone(largest |s| so far).

    Growing slip follows the backbone. Unloading has the backbone's first stiffness k, and leaves
    residual slip.
    """

    backbone: Backbone
    directions: int = 1
    reversal: Reversal = Reversal()

    @property
    def stiffness(self) -> Array:
        return self.backbone.stiffness * np.eye(self.directions)

    @cached_property
    def constants(self) -> Array:
        """For the kernels: four numbers, then the curve's slips, then its forces."""
        curve, reversal = self.backbone, self.reversal
        numbers = curve.peak_slip, reversal.friction, reversal.worn, reversal.wear_slip
        return np.concatenate([numbers, curve.slips, curve.forces])

    def initial_state(self, extents: Array) -> Array:
        state = np.zeros((len(extents), _VECTORS + 2 * self.directions))
        state[:, _REACH] = self.backbone.slips[1]
        return state

    def respond(self, strain: Array, state: Array, added: Array | None = None) -> Response:
        """`added` raises each point's strength, as friction from a clamping force does."""
        force, updated = np.empty_like(strain), state.copy()
        tangent = np.zeros((len(strain), self.directions, self.directions))
        added = np.zeros(len(strain)) if added is None else added
        _respond(self.constants, added, strain, updated, force, tangent)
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


@helper
def _distance(slip: Array, state: Array, point: int, column: int) -> float:
    """From the vector that starts at `column` of the state, to the slip."""
    squared = 0.0
    for i in range(slip.shape[1]):
        squared += (slip[point, i] - state[point, column + i]) ** 2
    return max(np.sqrt(squared), 1e-150)


@serial
def respond_uniaxial(
    constants: Array, strain: Array, state: Array, stress: Array, slope: Array
) -> None:
    slip, force, tangent = strain.reshape(-1, 1), stress.reshape(-1, 1), slope.reshape(-1, 1, 1)
    _respond(constants, np.zeros(len(slip)), slip, state, force, tangent)


@serial
def _respond(
    constants: Array, added: Array, slip: Array, state: Array, force: Array, tangent: Array
) -> None:
    peak_slip, friction, worn, wear_slip = constants[0], constants[1], constants[2], constants[3]
    middle = len(constants) // 2 + 2
    slips, forces = constants[4:middle], constants[middle:]
    stiffness, directions = forces[1] / slips[1], slip.shape[1]
    for point in range(len(slip)):
        size = 0.0
        for i in range(directions):
            size += slip[point, i] ** 2
            force[point, i], tangent[point, i, i] = 0.0, _BROKEN_FLOOR * stiffness
        size = np.sqrt(size)
        wear = max(state[point, _PATH] - state[point, _REACH], 0.0)
        reach = max(size, state[point, _REACH])
        state[point, _REACH] = reach
        limit, slope = _look_up(slips, forces, reach)
        if wear > 0 and worn < 1:
            floor = min(limit, worn * _look_up(slips, forces, min(reach, peak_slip))[0])
            left = np.exp(-wear / wear_slip)
            limit, slope = floor + (limit - floor) * left, slope * (worn + (1 - worn) * left)
        limit += added[point]
        hardening = max(slope if size == reach else 0.0, _TANGENT_FLOOR * limit / reach)

        # Friction is a hole of no size that the slip drags along; bearing is one that it enlarges.
        for bearing in range(2 if friction < 1 else 1):
            share, centre = 1 - friction if bearing else friction, _VECTORS + bearing * directions
            distance = _distance(slip, state, point, centre)
            pressed = distance - (state[point, _RADIUS] if bearing else 0.0)
            if pressed <= 0:
                continue
            crushed = max(pressed - limit / stiffness, 0.0)
            magnitude = stiffness * (pressed - crushed)
            along, across = hardening if crushed > 0 else stiffness, magnitude / distance
            for i in range(directions):
                unit = (slip[point, i] - state[point, centre + i]) / distance
                force[point, i] += share * magnitude * unit
                tangent[point, i, i] += share * across
                for j in range(directions):
                    other = (slip[point, j] - state[point, centre + j]) / distance
                    tangent[point, i, j] += share * (along - across) * unit * other
            moved = crushed / 2 if bearing else crushed
            state[point, _RADIUS if bearing else _PATH] += moved
            for i in range(directions):
                state[point, centre + i] += (
                    moved * (slip[point, i] - state[point, centre + i]) / distance
                )
