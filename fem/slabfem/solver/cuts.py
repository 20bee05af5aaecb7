"""Section cuts, summed from the elements' nodal forces, so that they are in exact equilibrium.

Each node counts for the share of its tributary region that lies beyond the cut. A cut may therefore
run along element edges or through elements, and spread loads fall on the right side of it.
"""

from collections.abc import Collection

import numpy as np

from slabfem.arrays import Array
from slabfem.solver.analysis import Step
from slabfem.solver.loads import tributary
from slabfem.solver.recovery import cell_type
from slabfem.solver.system import System


class Cuts:
    """Cuts across x or y at one step. `slab` names the blocks of shells, membranes or solids; every
    other block counts as steel."""

    def __init__(self, system: System, step: Step, slab: Collection[str]) -> None:
        from scipy.spatial import KDTree

        model = system.model
        self._points = model.points
        self._forces = {"slab": model.zeros(), "steel": model.zeros()}
        for name, block in model.blocks.items():
            nodal = system.operators[name].integrate(step.responses[name].stress)
            summed = np.bincount(block.dofs.ravel(), nodal.ravel(), 6 * len(model.points))
            self._forces["slab" if name in slab else "steel"] += summed.reshape(-1, 6)
        self._cells = []
        for block in (model.blocks[name] for name in slab):
            apart = np.arange(block.nodes.size).reshape(block.nodes.shape)
            shares = tributary(model.points[block.nodes.ravel()], apart, cell_type(block))
            self._cells.append((block.nodes, shares.reshape(apart.shape).mean(axis=1)))
        # Nodes of steel and springs go with the slab's node in the same place on plan.
        in_slab = np.unique(np.concatenate([[], *(nodes.ravel() for nodes, _ in self._cells)]))
        self._leaders = np.full(len(model.points), -1)
        if in_slab.size:
            in_slab = in_slab.astype(int)
            gaps, nearest = KDTree(model.points[in_slab, :2]).query(model.points[:, :2])
            self._leaders = np.where(gaps <= 1e-6 * system.size, in_slab[nearest], -1)
            self._leaders[in_slab] = in_slab

    def _beyond(self, axis: int, position: float) -> Array:
        along, count = self._points[:, axis], len(self._points)
        beyond, whole = np.zeros(count), np.zeros(count)
        for nodes, sizes in self._cells:
            low = along[nodes].min(axis=1, keepdims=True)
            extent = np.maximum(along[nodes].max(axis=1, keepdims=True) - low, 1e-30)
            before = np.clip((position - low) / extent, 0.0, 1.0)
            place = (along[nodes] - low) / extent
            shares = place * (1 - before**2) + (1 - place) * (1 - before) ** 2
            beyond += np.bincount(nodes.ravel(), (shares * sizes[:, None]).ravel(), count)
            whole += np.bincount(nodes.ravel(), np.repeat(sizes, nodes.shape[1]), count)
        shares = (beyond / np.maximum(whole, 1e-300))[self._leaders]
        return np.where(self._leaders >= 0, shares, np.heaviside(along - position, 0.5))

    def centre(self, axis: int, position: float) -> Array | None:
        """The middle of what the cut passes through, or None if it misses."""
        crossed = [
            self._points[nodes[(along.min(axis=1) <= position) & (along.max(axis=1) >= position)]]
            for nodes, _ in self._cells
            for along in [self._points[nodes, axis]]
        ]
        points = np.vstack([one.reshape(-1, 3) for one in crossed or [self._points]])
        if not (len(points) and points[:, axis].min() <= position <= points[:, axis].max()):
            return None
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
        centre[axis] = position
        return centre

    def across(self, axis: int, position: float, centre: Array) -> dict[str, Array]:
        """The force and the moment about `centre` (6,) that the part beyond the cut puts on the part
        before it, through the slab and through the steel."""
        beyond = self._beyond(axis, position)
        found = {}
        for name, forces in self._forces.items():
            moments = forces[:, 3:] + np.cross(self._points - centre, forces[:, :3])
            found[name] = beyond @ np.hstack([forces[:, :3], moments])
        return found
