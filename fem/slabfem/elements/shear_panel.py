"""A sheet that carries uniform shear between its edges, and nothing else."""

from dataclasses import dataclass

import numpy as np

from slabfem.arrays import Array
from slabfem.elements.element import UX, UY, Kinematics
from slabfem.materials.operator import Operator


@dataclass(frozen=True)
class ShearPanel:
    """One element in the x-y plane. Its strain is the mean shear strain, and its stress the shear flow.

    `shares` (nodes, 2) is the force along x and y that a unit shear flow puts on each node.
    """

    shares: Array
    area: float
    directions = (UX, UY)

    def kinematics(self, coordinates: Array, stiffness: Array) -> Kinematics:
        matrices = self.shares.reshape(1, 1, 1, -1) / self.area
        operator = Operator(matrices, np.full((1, 1), self.area), np.zeros(1, dtype=np.int64))
        return Kinematics(operator, np.ones((1, 3)))
