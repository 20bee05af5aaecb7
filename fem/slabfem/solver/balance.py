"""How far a state is from equilibrium."""

from typing import NamedTuple

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.compiled import serial
from slabfem.solver.compressed import Terms, add_product

_TINY = np.finfo(float).tiny


class Layout(NamedTuple):
    """`expand` gives all displacements from the unknowns, which are the rows `free` of them. `arms` run
    to the nodes from one of them, and `size` is the length across the model.

    Moments are compared with forces through a lever, so that no unit system is favoured. `as_force`
    does that for all dofs, and `unknown_as_force` for the unknowns.
    """

    expand: Terms
    free: Indices
    arms: Array
    size: float
    as_force: Array
    unknown_as_force: Array


class Loads(NamedTuple):
    """`held` + `factor` * `pattern`, of which `reduced` acts on the unknowns. A `factor` of NaN is to be
    found. `scale` is the largest total load so far."""

    held: Array
    pattern: Array
    reduced: Array
    factor: float
    scale: float


class Balance(NamedTuple):
    """`residual` is the force left on the unknowns, and `error` its size as a share of `scale`."""

    factor: float
    residual: Array
    scale: float
    error: float


def layout_of(expand: Terms, free: Indices, points: Array, size: float) -> Layout:
    as_force = np.ones((len(points), 6))
    as_force[:, 3:] = 1 / (0.1 * size)
    return Layout(expand, free, points - points[0], size, as_force.ravel(), as_force.ravel()[free])


@serial
def expanded(layout: Layout, unknowns: Array) -> Array:
    displacements = np.zeros(len(layout.as_force))
    add_product(layout.expand, unknowns, displacements)
    return displacements


@serial
def reduced(layout: Layout, forces: Array) -> Array:
    (dofs, unknowns, factors), gathered = layout.expand, np.zeros(len(layout.free))
    add_product(Terms(unknowns, dofs, factors), forces, gathered)
    return gathered


@serial
def weigh(layout: Layout, loads: Loads, internal: Array) -> Balance:
    """A factor that is to be found is the one that leaves the least residual."""
    held, pattern, shape, factor, scale = loads
    left, weights = np.empty(len(held)), layout.unknown_as_force
    for dof in range(len(held)):
        left[dof] = held[dof] - internal[dof]
    residual = reduced(layout, left)
    if np.isnan(factor):
        work, norm = 0.0, 0.0
        for i in range(len(shape)):
            work += shape[i] * weights[i] ** 2 * residual[i]
            norm += shape[i] * weights[i] ** 2 * shape[i]
        factor = -work / norm
    squares, applied, resisted = 0.0, 0.0, 0.0
    for i in range(len(shape)):
        residual[i] += factor * shape[i]
        squares += (residual[i] * weights[i]) ** 2
    for dof in range(len(held)):
        applied += abs(held[dof] + factor * pattern[dof]) * layout.as_force[dof]
        resisted += abs(internal[dof]) * layout.as_force[dof]
    # Imposed displacements apply no force; their reactions are the load.
    scale = max(scale, applied if applied else resisted, _TINY)
    return Balance(factor, residual, scale, np.sqrt(squares) / scale)


@serial
def reactions(
    layout: Layout, loads: Loads, internal: Array, balance: Balance
) -> tuple[Array, float]:
    """The forces from supports and constraints, (nodes, 6); and the net force or moment of these and
    the loads, as a share of the load."""
    forces, net = np.empty((len(layout.arms), 6)), np.zeros(6)
    outer = internal.copy()
    for unknown, dof in enumerate(layout.free):
        outer[dof] += balance.residual[unknown]
    for node in range(len(forces)):
        for i in range(6):
            dof = 6 * node + i
            forces[node, i] = outer[dof] - loads.held[dof] - balance.factor * loads.pattern[dof]
            net[i] += outer[dof]
        for i, j, k in ((3, 1, 2), (4, 2, 0), (5, 0, 1)):
            net[i] += layout.arms[node, j] * outer[6 * node + k]
            net[i] -= layout.arms[node, k] * outer[6 * node + j]
    worst = 0.0
    for i in range(6):
        worst = max(worst, abs(net[i]) / (1.0 if i < 3 else layout.size))
    return forces, worst / balance.scale
