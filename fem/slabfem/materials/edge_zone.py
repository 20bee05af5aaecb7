"""The edge zone of a slab on deck: slip across and along the ribs, coupled by friction."""

from dataclasses import dataclass

import numpy as np

from slabfem.arrays import Array
from slabfem.materials.law import Response
from slabfem.materials.slip import SlipLaw


@dataclass(frozen=True)
class EdgeZoneLaw:
    """Two strains, of which the one numbered `rib_axis` is the slip along the ribs.

    The force across the ribs presses the concrete on the deck's webs, so the strength along them is
    Qp + `friction` |qt| (Bolluyt, 1980, Eq. 4-25).
    """

    transverse: SlipLaw
    parallel: SlipLaw
    friction: float
    rib_axis: int

    @property
    def _order(self) -> list[int]:
        """Turns (transverse, parallel) into the strains' order, and back."""
        return [1 - self.rib_axis, self.rib_axis]

    @property
    def stiffness(self) -> Array:
        both = np.array([self.transverse.backbone.stiffness, self.parallel.backbone.stiffness])
        return np.diag(both[self._order])

    def initial_state(self, extents: Array) -> tuple[Array, Array]:
        return self.transverse.initial_state(extents), self.parallel.initial_state(extents)

    def respond(self, strain: Array, state: tuple[Array, Array]) -> Response:
        across, along = (strain[:, [axis]].copy() for axis in self._order)
        first = self.transverse.respond(across, state[0])
        second = self.parallel.respond(along, state[1], self.friction * np.abs(first.stress[:, 0]))

        def tangent() -> Array:
            # The coupling is one-way, and is left out to keep the matrix symmetric.
            slopes = np.hstack([first.tangent()[:, 0], second.tangent()[:, 0]])
            return slopes[:, self._order, None] * np.eye(2)

        stress = np.hstack([first.stress, second.stress])[:, self._order]
        return Response(strain, stress, (first.state, second.state), tangent)
