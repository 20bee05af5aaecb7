"""The natural bond between steel and concrete, once it starts to break."""

from dataclasses import dataclass

import numpy as np

from slabfem.arrays import Array
from slabfem.materials.law import Response


@dataclass(frozen=True)
class BreakingBond:
    """Holds the `forces` (points, 1) that it had at zero slip, and lets go of them evenly as the
    largest slip grows to `last_slip`. It never takes more. The state is that largest slip."""

    forces: Array
    last_slip: float

    @property
    def stiffness(self) -> Array:
        return np.zeros((1, 1))

    def initial_state(self, extents: Array) -> Array:
        return np.zeros_like(self.forces)

    def respond(self, strain: Array, state: Array) -> Response:
        reach = np.maximum(state, np.abs(strain))
        held = self.forces * np.maximum(1 - reach / self.last_slip, 0.0)
        return Response(strain, held, reach, lambda: self.stiffness[None])
