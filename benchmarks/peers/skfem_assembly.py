"""Assembles 20-node bricks in scikit-fem: python skfem_assembly.py POINTS.npy CELLS.npy.

Prints the seconds, and the strain energy of a quadratic displacement field.
"""

import sys
import time

import numpy as np
from skfem import Basis, ElementHexS2, ElementVector, MeshHex
from skfem.models.elasticity import lame_parameters, linear_elasticity

points, corners = (np.load(path) for path in sys.argv[1:])
mesh = MeshHex(points.T.copy(), corners[:, [0, 3, 1, 4, 2, 7, 5, 6]].T.copy())
start = time.perf_counter()
basis = Basis(mesh, ElementVector(ElementHexS2()), intorder=5)
stiffness = linear_elasticity(*lame_parameters(3600.0, 0.2)).assemble(basis)
seconds = time.perf_counter() - start
along_x = basis.split_indices()[0]
field = np.zeros(basis.N)
field[along_x] = basis.doflocs[1, along_x] ** 2
print(seconds, field @ stiffness @ field)
