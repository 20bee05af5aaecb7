"""The frames of a SAP2000 model, and the loads on them.

A frame is split at the joints that lie on it. An end that is offset or released gets a node of its
own, tied to its joint in the directions that carry force.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from slabfem.arrays import Array
from slabfem.elements.element import perpendicular, unit
from slabfem.elements.frame import Frame
from slabfem.formats.sap.bodies import direction
from slabfem.formats.sap.database import NO_ROW, Database, Row
from slabfem.formats.sap.joints import Joints, in_global_axes
from slabfem.formats.sap.properties import Materials, frame_law
from slabfem.solver.loads import on_beam

_FORCES = ("P", "V2", "V3", "T", "M2", "M3")
_DOUBLY_SYMMETRIC = ("general", "rectangular", "circle", "pipe", "box/tube", "i/wide flange")


def local_axes(chord: Array, turned: Row) -> Array:
    """SAP2000's axes 1, 2, 3 as rows: 2 points up, or along x in an upright member."""
    if turned.flag("AdvanceAxes"):
        turned.refuse("AdvanceAxes")
    first, angle = unit(chord), np.radians(turned.number("Angle", 0.0))
    second = perpendicular(first[None], np.eye(3)[2], np.eye(3)[0])[0]
    second = np.cos(angle) * second + np.sin(angle) * np.cross(first, second)
    return np.array([first, second, np.cross(first, second)])


@dataclass(frozen=True)
class Member:
    """`nodes` lie at `shares` of the `length`. `weight` is per length."""

    nodes: list[int]
    shares: list[float]
    length: float
    axes: Array
    stiffness: Array
    weight: float


class Frames:
    def __init__(self, database: Database, joints: Joints, materials: Materials) -> None:
        self._joints, self.members = joints, dict[str, Member]()
        sections = database.by_name("FRAME SECTION PROPERTIES 01 - GENERAL", "SectionName")
        assigned = database.by_name("FRAME SECTION ASSIGNMENTS", "Frame")
        self._tables = {
            short: database.by_name(f"FRAME {table}", "Frame")
            for short, table in (
                ("modifiers", "PROPERTY MODIFIERS"),
                ("axes", "LOCAL AXES ASSIGNMENTS 1 - TYPICAL"),
                ("releases", "RELEASE ASSIGNMENTS 1 - GENERAL"),
                ("insertion", "INSERTION POINT ASSIGNMENTS"),
                ("mesh", "AUTO MESH ASSIGNMENTS"),
            )
        }
        alike = defaultdict(list)
        for name, row in database.unique("CONNECTIVITY - FRAME", "Frame").items():
            assignment = row.look_up("Frame", assigned, "the section of frame")
            if row.flag("IsCurved"):
                row.refuse(f"the curved frame {row.text('Frame')}")
            section = assignment.look_up("AnalSect", sections, "section")
            material, modified = materials.of(section, assignment), self._row("modifiers", name)
            modifiers = np.array(modified.numbers("AreaMod AS2Mod AS3Mod JMod I22Mod I33Mod", 1.0))
            law = frame_law(section, material, modifiers)
            weight = material.weight * section.number("Area") + section.number("AddedWeight", 0.0)
            weight *= section.number("WMod", 1.0) * modified.number("WeightMod", 1.0)
            member = self.members[name] = self._member(name, row, section, law.stiffness, weight)
            turned = self._row("axes", name).number("Angle", 0.0) or abs(member.axes[0, 2]) > 0.99
            up = tuple(member.axes[1].round(12).tolist()) if turned else (0.0, 0.0, 1.0)
            alike[law.stiffness.tobytes(), up].append((law, member))
        for number, ((_, up), members) in enumerate(alike.items(), 1):
            nodes = [pair for _, member in members for pair in pairwise(member.nodes)]
            joints.model.add(f"frames {number}", Frame(up), nodes, members[0][0])

    def _row(self, table: str, name: str) -> Row:
        return self._tables[table].get(name, NO_ROW)

    def _member(self, name: str, row: Row, section: Row, stiffness: Array, weight: float) -> Member:
        joints, meshing = self._joints, self._row("mesh", name)
        ends = [joints.node(row, key) for key in ("JointI", "JointJ")]
        chord = joints.points[ends[1]] - joints.points[ends[0]]
        if not chord.any():
            row.fail(f"frame {row.text('Frame')} has no length. Remove it.")
        if meshing.flag("AutoMesh", True) and meshing.flag("AtFrames"):
            meshing.refuse("AtFrames=Yes")
        inner, shares = joints.between(*ends)
        if not (meshing.flag("AutoMesh", True) and meshing.flag("AtJoints", True)):
            inner, shares = inner[:0], shares[:0]
        offsets = self._offsets(name, section, local_axes(chord, self._row("axes", name)))
        start, end = joints.points[ends] + offsets
        axes, released = local_axes(end - start, self._row("axes", name)), self._releases(name)
        nodes, places = [ends[0], *inner.tolist(), ends[1]], [0.0, *shares.tolist(), 1.0]
        for at, (joint, share) in enumerate(zip(nodes, places, strict=True)):
            free = released[0] if at == 0 else released[1] if at == len(nodes) - 1 else [False] * 6
            if offsets.any() or any(free):
                point = start + share * (end - start)
                nodes[at] = joints.add_node(point)
                kept = np.kron(np.eye(2), axes)[np.logical_not(free)]
                joints.hold_together(nodes[at], joint, point - joints.points[joint], kept)
        return Member(nodes, places, float(np.linalg.norm(end - start)), axes, stiffness, weight)

    def _releases(self, name: str) -> list[list[bool]]:
        row = self._row("releases", name)
        if row.flag("PartialFix"):
            row.refuse("partial fixity")
        first, second = ([row.flag(force + end) for force in _FORCES] for end in "IJ")
        counts = np.add(first, second, dtype=int)
        if counts[:4].max() == 2 or counts[1] + counts[5] > 2 or counts[2] + counts[4] > 2:
            row.fail(f"these releases leave frame {row.text('Frame')} free to move. Remove one.")
        return [first, second]

    def _offsets(self, name: str, section: Row, axes: Array) -> Array:
        """From each joint to the centroid, in global axes."""
        row = self._row("insertion", name)
        if not row.flag("Transform", row.flag("StiffTransform", True)):
            return np.zeros((2, 3))
        in_global_axes(row)
        offsets = np.array([row.numbers(f"JtOffsetX{e} JtOffsetY{e} JtOffsetZ{e}") for e in "IJ"])
        offsets = offsets @ axes if row.word("CoordSys", "local") == "local" else offsets
        point = row.text("CardinalPt", "10").split()[0]
        if point == "10":
            return offsets
        even = all(
            section.number(key, 0.0) == section.number(f"{key}b", section.number(key, 0.0))
            for key in ("t2", "tf")
        )
        if not (even and section.word("Shape", "general") in _DOUBLY_SYMMETRIC):
            row.refuse("a cardinal point on a section that is not doubly symmetric")
        if point not in map(str, range(1, 12)):
            row.fail(f"CardinalPt={point} is not a cardinal point. Give 1 to 11.")
        # Points 1 to 9 run left to right, from the bottom up. Axis 3 points to the left.
        level, side = divmod(int(point) - 1, 3) if point != "11" else (1, 1)
        depth = section.positive("t3") if level != 1 else 0.0
        width = section.positive("t2", section.number("t3", 0.0) or None) if side != 1 else 0.0
        depth *= -1 if row.flag("Mirror3") else 1
        width *= -1 if row.flag("Mirror2") else 1
        return offsets + axes[1] * depth * (1 - level) / 2 + axes[2] * width * (side - 1) / 2

    def add_loads(self, forces: Array, rows: dict[str, list[Row]], self_weight: float) -> None:
        """Adds one pattern's loads, whose `rows` are by table, to the nodal `forces`."""
        for member in self.members.values() if self_weight else ():
            _spread(forces, member, -np.eye(6)[2], (0, 1), [self_weight * member.weight] * 2)
        for row in rows["FRAME LOADS - GRAVITY"]:
            in_global_axes(row, local_too=False)
            member = row.look_up("Frame", self.members, "frame")
            vector = np.array([*row.numbers("MultiplierX MultiplierY MultiplierZ"), 0, 0, 0])
            _spread(forces, member, vector, (0, 1), [member.weight] * 2)
        for table in ("DISTRIBUTED", "POINT"):
            for row in rows[f"FRAME LOADS - {table}"]:
                member = row.look_up("Frame", self.members, "frame")
                along, projected = direction(row, member.axes)
                size = np.linalg.norm(np.cross(along, member.axes[0])) if projected else 1.0
                moment = row.word("Type", "force") == "moment"
                vector = np.roll(np.append(size * along, np.zeros(3)), 3 * moment)
                if table == "POINT":
                    size = row.number("Moment" if moment and "moment" in row.values else "Force")
                    _place(forces, member, size * vector, _share(row, member, "", None))
                else:
                    keys = "MOverLA MOverLB" if "moverla" in row.values else "FOverLA FOverLB"
                    span = _share(row, member, "A", 0.0), _share(row, member, "B", 1.0)
                    _spread(forces, member, vector, span, row.numbers(keys, None))


def _share(row: Row, member: Member, end: str, default: float | None) -> float:
    if row.word("DistType", "reldist") == "absdist":
        share = row.number(f"AbsDist{end}") / member.length
    else:
        share = row.number(f"RelDist{end}", default)
    return min(share, 1.0) if 0 <= share <= 1.001 else row.fail("the load is off its frame.")


def _spread(
    forces: Array, member: Member, vector: Array, span: tuple[float, float], sizes: list[float]
) -> None:
    """A load that varies linearly, as point loads at Gauss points. They give its exact end forces."""
    breaks = np.unique(np.clip(member.shares, min(span), max(span)))
    for low, high in pairwise(breaks):
        for point, weight in zip(*np.polynomial.legendre.leggauss(3), strict=True):
            share = (low + high + point * (high - low)) / 2
            size = sizes[0] + (sizes[1] - sizes[0]) * (share - span[0]) / (span[1] - span[0])
            _place(forces, member, vector * size * weight * member.length * (high - low) / 2, share)


def _place(forces: Array, member: Member, load: Array, share: float) -> None:
    piece = int(np.clip(np.searchsorted(member.shares, share), 1, len(member.shares) - 1))
    low, high = member.shares[piece - 1 : piece + 1]
    # Our local y and z are SAP2000's -3 and 2.
    axes = np.kron(np.eye(2), member.axes[[0, 2, 1]] * [[1], [-1], [1]])
    ends = on_beam(
        axes @ load, (share - low) / (high - low), member.length * (high - low), member.stiffness
    )
    forces[member.nodes[piece - 1 : piece + 1]] += ends @ axes
