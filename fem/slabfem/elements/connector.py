"""The connector: relative movement across an interface, for studs, welds and edge zones."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.elements.element import ALL_DIRECTIONS, Kinematics, rigid_arms
from slabfem.materials.operator import Operator


@dataclass(frozen=True)
class Anchor:
    """Where connectors take hold on one side: `nodes` and `weights`, both (connectors, count).

    A row's weights sum to 1 and interpolate or average its nodes. A rigid arm runs from their
    weighted centre to the interface, so nodes without rotations must be centred on the interface.
    """

    nodes: Indices
    weights: Array

    @classmethod
    def at(cls, nodes: Indices) -> "Anchor":
        """One node for each connector."""
        return cls(np.asarray(nodes)[:, None], np.ones((len(nodes), 1)))

    @classmethod
    def joined(cls, anchors: Sequence["Anchor"]) -> "Anchor":
        """One after another. Short rows are padded with zero weights."""
        width = max(anchor.nodes.shape[1] for anchor in anchors)
        nodes, weights = [], []
        for anchor in anchors:
            padding = ((0, 0), (0, width - anchor.nodes.shape[1]))
            nodes.append(np.pad(anchor.nodes, padding, mode="edge"))
            weights.append(np.pad(anchor.weights, padding))
        return cls(np.vstack(nodes), np.vstack(weights))

    def centres(self, points: Array) -> Array:
        return np.einsum("cn,cnx->cx", self.weights, points[self.nodes])


@dataclass(frozen=True)
class Connector:
    """Its strains are the slips of the `base` relative to the `top`, measured at `points` on the
    interface along the rows of `axes`. Its stresses are then the forces that the base puts on the top.

    An axis has three components, or six if it takes in rotations. All connectors share `axes`, unless
    it has a set for each. `amounts` multiplies the law's force: a number of studs, or a tributary
    length or area.
    """

    base: Anchor
    top: Anchor
    points: Array
    axes: Array
    amounts: Array
    directions = ALL_DIRECTIONS

    @property
    def nodes(self) -> Indices:
        return np.hstack([self.base.nodes, self.top.nodes])

    def kinematics(self, coordinates: Array, stiffness: Array) -> Kinematics:
        split = self.base.nodes.shape[1]
        sides = [
            self._movement(self.base.weights, coordinates[:, :split]),
            -self._movement(self.top.weights, coordinates[:, split:]),
        ]
        matrices = np.ascontiguousarray(np.concatenate(sides, axis=2)[:, None])
        weights = np.array(self.amounts, dtype=float)[:, None]
        count = len(matrices)
        return Kinematics(Operator(matrices, weights, np.arange(count)), np.ones((count, 3)))

    def _movement(self, weights: Array, coordinates: Array) -> Array:
        """(connectors, axes, nodes * 6): the movement of one side at the interface."""
        arms = self.points - np.einsum("cn,cnx->cx", weights, coordinates)
        # Round-off must not give an arm, and with it rotations, to the nodes of a solid.
        arms[np.abs(arms) < 1e-10 * np.abs(coordinates).max()] = 0.0
        along_axes = self.axes @ rigid_arms(arms)[:, : self.axes.shape[-1]]
        spread = weights[:, None, :, None] * along_axes[:, :, None, :]
        return spread.reshape(len(arms), self.axes.shape[-2], -1)
