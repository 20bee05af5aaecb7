"""Friction between deck and concrete where a support clamps them together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slabfem.arrays import Array
from slabfem.materials.backbones import multilinear
from slabfem.materials.law import Response
from slabfem.materials.slip import SlipLaw


@dataclass(frozen=True)
class SupportFriction:
    """Coulomb's law, with the stiffness `sticking` before it slides.

    The strains are the slip and the lift of an elastic support of stiffness `bearing`. The lift only
    measures the reaction, which the support's own spring carries. `negligible` is a slip.
    """

    coefficient: float
    sticking: float
    bearing: float
    negligible: float

    @cached_property
    def _slider(self) -> SlipLaw:
        return SlipLaw(multilinear([self.negligible], [self.negligible * self.sticking]))

    @property
    def stiffness(self) -> Array:
        return np.diag([self.sticking, 0.0])

    def initial_state(self, extents: Array) -> Array:
        return self._slider.initial_state(extents)

    def respond(self, strain: Array, state: Array) -> Response:
        reaction = self.bearing * np.maximum(-strain[:, 1], 0.0)
        slid = self._slider.respond(strain[:, :1].copy(), state, self.coefficient * reaction)
        # The coupling is one-way, and is left out to keep the matrix symmetric.
        along = np.array([1.0, 0.0])
        return Response(
            strain, slid.stress * along, slid.state, lambda: slid.tangent() * np.diag(along)
        )
