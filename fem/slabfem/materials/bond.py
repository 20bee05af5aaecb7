"""The natural bond between steel and concrete, once it starts to break."""

from dataclasses import dataclass

import numpy as np

from slabfem.arrays import Array
from slabfem.compiled import serial
from slabfem.materials.law import Response, uniaxial_response


@dataclass(frozen=True)
class BreakingBond:
    """Holds the `forces` (points, 1) that it had at zero slip, and lets go of them evenly as the
    largest slip grows to `last_slip`. It never takes more. The state is that largest slip."""

    forces: Array
    last_slip: float

    @property
    def stiffness(self) -> Array:
        return np.zeros((1, 1))

    @property
    def constants(self) -> Array:
        return np.append(self.forces, self.last_slip)

    def initial_state(self, extents: Array) -> Array:
        return np.zeros_like(self.forces)

    def respond(self, strain: Array, state: Array) -> Response:
        return uniaxial_response(respond_uniaxial, self.constants, strain, state)


@serial
def respond_uniaxial(
    constants: Array, strain: Array, state: Array, stress: Array, slope: Array
) -> None:
    for point in range(len(strain)):
        reach = state[point, 0] = max(state[point, 0], abs(strain[point]))
        stress[point], slope[point] = constants[point] * max(1 - reach / constants[-1], 0.0), 0.0
