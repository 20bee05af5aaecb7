"""Named section cuts, and their diagrams along a structure."""

from collections.abc import Collection, Sequence

import numpy as np

from slabfem.errors import InputError
from slabfem.solver.analysis import Step
from slabfem.solver.cuts import Cuts
from slabfem.solver.system import System
from slabfem.structures.outcome import Columns
from slabfem.structures.tables import Cut

_DIAGRAM_POINTS = 61


class SectionCuts:
    """Forces are those that the part beyond a cut puts on the part before it: `axial` along the cut's
    own axis, so that tension is positive, `shear` along the other one, and `moment` about z."""

    def __init__(self, system: System, step: Step, slab: Collection[str]) -> None:
        self._cuts, self._points = Cuts(system, step, slab), system.model.points

    def _read(self, axis: int, position: float) -> dict[str, float] | None:
        centre = self._cuts.centre(axis, position)
        if centre is None:
            return None
        parts = self._cuts.across(axis, position, centre)
        total, columns = (
            parts["slab"] + parts["steel"],
            {"shear": 1 - axis, "axial": axis, "moment": 5},
        )
        found = {name: float(total[column]) for name, column in columns.items()}
        for part, forces in parts.items():
            found.update({f"{part}_{name}": float(forces[c]) for name, c in columns.items()})
        return {**found, "vertical_shear": float(total[2]), "bending": float(total[4 - axis])}

    def named(self, cuts: Sequence[Cut]) -> dict[str, dict[str, float]]:
        found = {}
        for number, cut in enumerate(cuts, 1):
            reading = self._read(cut.axis, cut.position)
            if reading is None:
                raise InputError(f"cuts[{number}]: it misses the structure. Move it onto the slab.")
            found[cut.name] = reading
        return found

    def diagrams(self) -> Columns:
        """Cuts at even spacing along x and along y."""
        rows = []
        for axis in (0, 1):
            low, high = self._points[:, axis].min(), self._points[:, axis].max()
            # Just inside the ends, so that a support there counts as outside.
            shares = np.linspace(1e-6, 1 - 1e-6, _DIAGRAM_POINTS if high > low else 0)
            for position in (float(low + share * (high - low)) for share in shares):
                if reading := self._read(axis, position):
                    rows.append({"axis": "xy"[axis], "position": position, **reading})
        return {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}
