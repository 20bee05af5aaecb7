"""The forces in a floor's walls, beam lines, stud lines and bays, beside their capacities."""

from functools import cache
from typing import Any

import numpy as np

from slabfem.arrays import Array
from slabfem.design import floor as rules
from slabfem.solver.analysis import Step
from slabfem.structures.floor.assembly import Assembly
from slabfem.structures.floor.framing import KINDS
from slabfem.structures.floor.layout import Member, Stretch
from slabfem.structures.section_cuts import SectionCuts

Row = dict[str, Any]
# A force below this share of the load is round-off.
_NEGLIGIBLE = 1e-5


class Demands:
    """Tables, as rows, of what the scaled load has done between `origin` and `step`."""

    def __init__(self, built: Assembly, origin: Step, step: Step, cuts: SectionCuts) -> None:
        self._built, self._floor, self._layout = built, built.floor, built.layout
        self._origin, self._step, self._cut = origin, step, cache(cuts.read)
        self.walls = self._walls()
        self._axial = self._axial_forces()

    def _mean_stresses(self, block: str) -> Array:
        """In each element."""
        change = self._step.responses[block].stress - self._origin.responses[block].stress
        count = len(self._built.model.blocks[block].nodes)
        return change.reshape(count, -1, change.shape[1]).mean(axis=1)

    def _where(self, stretch: Stretch) -> Row:
        start, end = self._layout.positions(stretch)[[0, -1]].tolist()
        return {"line": self._layout.name(stretch), "start": start, "end": end}

    def _walls(self) -> list[Row]:
        rows = []
        for wall in self._floor.walls:
            stretch, (part, gripped) = self._layout.stretch(wall), self._layout.grip(wall)
            ground = self._built.grounds[wall.name]
            force = (self._step.reactions[ground] - self._origin.reactions[ground]).sum(axis=0)
            force[np.abs(force) < _NEGLIGIBLE * abs(self._step.factor)] = 0.0
            reaction = float(force[wall.axis])
            length = float(np.diff(self._layout.positions(stretch))[gripped].sum())
            rows.append(
                {
                    "name": wall.name,
                    **self._where(stretch),
                    "on": part,
                    "reaction": reaction,
                    "across": float(force[1 - wall.axis]),
                    "shear_flow": abs(reaction) / length,
                    "drift": -reaction / wall.stiffness + 0.0 if wall.stiffness else 0.0,
                }
            )
        return rows

    def _axial_forces(self) -> dict[Member, Array]:
        """In each element of each member."""
        found: dict[Member, Array] = {}
        for kind in KINDS:
            members = [member for member in self._layout.members if member.kind == kind]
            ends = np.cumsum([member.last - member.first for member in members])[:-1]
            forces = np.split(self._mean_stresses(f"{kind}s")[:, 0], ends)
            found.update(zip(members, forces, strict=True))
        return found

    def beam_lines(self) -> list[Row]:
        rows = []
        for member, axial in self._axial.items():
            table = self._floor.members(member.kind)
            by_hand = {"chord": self._chord(member), "collector": self._collector(member)}
            roles = [role for role, force in by_hand.items() if force is not None]
            largest = max(float(np.abs(axial).max()), sum(filter(None, by_hand.values())))
            rows.append(
                {
                    **self._where(member),
                    "member": member.kind,
                    "role": " and ".join(roles) or "interior",
                    "tension": max(float(axial.max()), 0.0),
                    "compression": max(-float(axial.min()), 0.0),
                    "chord_force": by_hand["chord"],
                    "collector_force": by_hand["collector"],
                    "ratio": largest / (table.shape(self._floor.system).area * table.fy),
                }
            )
        return rows

    def beam_forces(self) -> list[Row]:
        """The diagram of axial force along every line, at the middles of its elements."""
        rows = []
        for member, axial in self._axial.items():
            name, stations = self._layout.name(member), self._layout.positions(member)
            middles = (stations[1:] + stations[:-1]) / 2
            for position, force in zip(middles.tolist(), axial.tolist(), strict=True):
                rows.append({"line": name, "position": position, "axial": force})
        return rows

    def _chord(self, member: Member) -> float | None:
        """The largest M / d along a member on the floor's edge, where one unbroken depth is cut."""
        layout, axis = self._layout, member.axis
        cells = np.flatnonzero(np.take(layout.framed, member.first, axis=axis))
        edges = [cells[0], cells[-1] + 1]
        if member.line not in edges or len(cells) != edges[1] - edges[0]:
            return None
        stations = layout.positions(member)
        # Just inside its ends, where the floor's depth may change.
        positions = stations[0] + np.linspace(1e-6, 1 - 1e-6, 13) * np.ptp(stations)
        readings = [self._cut(axis, position) for position in positions.tolist()]
        moment = max(abs(reading["moment"]) for reading in readings if reading)
        return rules.chord_force(moment, float(np.ptp(layout.lines[1 - axis][edges])))

    def _collector(self, member: Member) -> float | None:
        """The largest force along a member in line with a wall, if the slab's shear flow were even."""
        layout = self._layout
        walls = [
            (row["start"], row["end"], row["reaction"])
            for row in self.walls
            if row["line"] == layout.name(member) and row["reaction"]
        ]
        whole = Stretch(member.axis, member.line, 0, len(layout.lines[member.axis]) - 1)
        ends = [layout.positions(part)[[0, -1]] for part in layout.under_slab(whole)]
        attached = [(float(start), float(end)) for start, end in ends]
        if not (walls and attached):
            return None
        stations = layout.positions(member).tolist()
        force = max(abs(rules.collector_force(at, walls, attached)) for at in stations)
        return force if force > _NEGLIGIBLE * abs(self._step.factor) else None

    def stud_lines(self) -> list[Row]:
        rows = []
        for group, forces in self._built.connection.forces(self._step, self._origin):
            sizes, length = np.linalg.norm(forces, axis=1), group.lengths.sum()
            rows.append(
                {
                    **self._where(group.stretch),
                    "member": group.member.kind,
                    "rows": len(sizes) if self._floor.studs else None,
                    "force": float(forces[:, group.member.axis].sum()),
                    "demand": float(sizes.sum() / length),
                    "capacity": float(group.strengths.sum() / length),
                    "ratio": float(sizes.sum() / group.strengths.sum()),
                    "peak_ratio": float((sizes / group.strengths).max()),
                }
            )
        return rows

    def bays(self) -> list[Row]:
        """The demand is the mean shear flow on the bay's worst section, net of openings."""
        layout, floor, built = self._layout, self._floor, self._built
        capacities = floor.design().closed_form
        assert capacities is not None
        flows = np.zeros(layout.filled.shape)
        flows[layout.filled] = self._mean_stresses("slab")[:, 2]
        widths = [np.diff(line) for line in layout.lines]
        pressures = np.abs(floor.load.lateral) * self._step.factor / built.total / built.areas.sum()
        rows = []
        for i, j in np.argwhere(layout.present).tolist():
            inside = layout.bays[0] == i, layout.bays[1] == j
            filled, own = layout.filled[np.ix_(*inside)], flows[np.ix_(*inside)]
            demand = 0.0
            for axis in (0, 1):
                across = widths[1 - axis][inside[1 - axis]]
                net, shear = (np.moveaxis(one, axis, 0) @ across for one in (filled, own))
                # An element gives the shear at its middle; the load on half of it adds to that.
                added = pressures[1 - axis] * widths[axis][inside[axis]] / 2
                sections = np.abs(shear[net > 0]) / net[net > 0] + added[net > 0]
                demand = float(sections.max(initial=demand))
            rows.append(
                {
                    "bay": f"[{i + 1}, {j + 1}]",
                    **dict(zip(("x_start", "x_end"), floor.grid.x[i : i + 2], strict=True)),
                    **dict(zip(("y_start", "y_end"), floor.grid.y[j : j + 2], strict=True)),
                    "demand": demand,
                    "capacity": capacities["shear_capacity"],
                    "ratio": demand / capacities["shear_capacity"],
                    "peak_flow": float(np.abs(own).max()),
                }
            )
        return rows
