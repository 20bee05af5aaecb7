"""The areas and solids of a SAP2000 model, and the loads on them."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.elements.continuum import Solid
from slabfem.elements.shell import Shell
from slabfem.formats.sap.database import NO_ROW, Database, Row
from slabfem.formats.sap.joints import Joints, in_global_axes
from slabfem.formats.sap.properties import Materials, area_law
from slabfem.materials.elastic import Elastic
from slabfem.mesh.faces import FACES
from slabfem.solver.loads import pressure_forces, tributary
from slabfem.solver.recovery import cell_type

_MODIFIERS = "f11 f22 f12 m11 m22 m12 v13 v23 WeightMod"
# SAP2000 numbers a solid's corners in tensor order, and its faces round the sides, then bottom and top.
_CORNERS = (1, 2, 4, 3, 5, 6, 8, 7)
_FACES = FACES["hexahedron"][1][[2, 3, 4, 5, 0, 1]]


def direction(row: Row, local_axes: Array) -> tuple[Array, bool]:
    """The unit vector of a load, and whether it is given per projected length or area."""
    in_global_axes(row)
    name, _, projected = row.word("Dir").partition(" ")
    vectors = {
        "gravity": -np.eye(3)[2],
        **dict(zip("xyz123", [*np.eye(3), *local_axes], strict=True)),
    }
    return vectors[name] if name in vectors else row.refuse(f"Dir={row.text('Dir')}"), bool(
        projected
    )


@dataclass(frozen=True)
class Body:
    """An area or a solid. `weight` is per area or volume."""

    row: Row
    block: str
    number: int
    weight: float


class Bodies:
    """`rows` gives each block's objects, in order."""

    def __init__(self, database: Database, joints: Joints, materials: Materials) -> None:
        self._database, self._joints, self._materials = database, joints, materials
        self._model = joints.model
        self.rows: dict[str, list[Row]] = {}
        self.areas, self.solids = self._read_areas(), self._read_solids()
        self._measures: dict[str, tuple[Array, Array]] = {}

    def _add(
        self, element: Shell | Solid, law: Elastic, members: list, weight: float
    ) -> dict[str, Body]:
        name = f"{type(element).__name__.lower()}s {len(self.rows) + 1}"
        self._model.add(name, element, [nodes for _, _, nodes in members], law)
        self.rows[name] = [row for _, row, _ in members]
        return {key: Body(row, name, at, weight) for at, (key, row, _) in enumerate(members)}

    def _read_areas(self) -> dict[str, Body]:
        database = self._database
        sections = database.by_name("AREA SECTION PROPERTIES", "Section")
        assigned, modified, turned, stitched = (
            database.by_name(f"AREA {table}", "Area")
            for table in (
                "SECTION ASSIGNMENTS",
                "STIFFNESS MODIFIERS",
                "LOCAL AXES ASSIGNMENTS 1 - TYPICAL",
                "EDGE CONSTRAINT ASSIGNMENTS",
            )
        )
        alike = defaultdict(list)
        for name, row in database.unique("CONNECTIVITY - AREA", "Area").items():
            count = 4 if row.values.get("joint4") else 3
            if row.number("NumJoints", 0.0) > 4 or len(row.values.get("joint5", "")):
                row.refuse(f"area {row.text('Area')}, which has over four joints,")
            nodes = [self._joints.node(row, f"Joint{n + 1}") for n in range(count)]
            nodes = list(dict.fromkeys(nodes)) if len(set(nodes)) == 3 else nodes
            assignment = row.look_up("Area", assigned, "the section of area")
            if turned.get(name, NO_ROW).flag("AdvanceAxes"):
                turned[name].refuse("AdvanceAxes")
            if stitched.get(name, NO_ROW).flag("Constrained"):
                sides = zip(nodes, [*nodes[1:], nodes[0]], strict=True)
                if any(self._joints.between(*side)[0].size for side in sides):
                    stitched[name].refuse(f"the edge constraint of area {row.text('Area')}")
            key = (
                assignment.word("Section"),
                assignment.word("MatProp", "default"),
                tuple(modified[name].numbers(_MODIFIERS, 1.0)) if name in modified else (1.0,) * 9,
                turned.get(name, NO_ROW).number("Angle", 0.0),
                len(nodes),
            )
            alike[key].append((name, row, nodes))
        areas = {}
        for (section_name, _, modifiers, angle, _), members in alike.items():
            if section_name == "none":
                members[0][1].refuse(f"area {members[0][0]}, which has no section,")
            assignment = assigned[members[0][0]]
            section = assignment.look_up("Section", sections, "section")
            material = self._materials.of(section, assignment)
            law, thin = area_law(section, material, np.array(modifiers[:8]))
            depth = section.number("Thickness")
            weight = material.weight * depth * section.number("WMod", 1.0) * modifiers[8]
            shell = Shell(0.0, thin, None, float(np.radians(angle)), (-depth / 2, depth / 2))
            areas.update(self._add(shell, law, members, weight))
        return areas

    def _read_solids(self) -> dict[str, Body]:
        definitions = self._database.by_name("SOLID PROPERTY DEFINITIONS", "SolidProp")
        assigned = self._database.by_name("SOLID PROPERTY ASSIGNMENTS", "Solid")
        alike = defaultdict(list)
        for name, row in self._database.unique("CONNECTIVITY - SOLID", "Solid").items():
            nodes = [self._joints.node(row, f"Joint{n}") for n in _CORNERS]
            kind = row.look_up("Solid", assigned, "the property of solid").word("SolidProp")
            alike[kind].append((name, row, nodes))
        solids = {}
        for members in alike.values():
            assignment = assigned[members[0][0]]
            definition = assignment.look_up("SolidProp", definitions, "solid property")
            material = self._materials.of(definition, assignment)
            turned = any(definition.numbers("MatAngleA MatAngleB MatAngleC"))
            if turned and np.ptp(np.diag(material.compliance)[:3]):
                definition.refuse("a material angle")
            element = Solid(incompatible=definition.flag("InComp", True))
            law = Elastic(np.linalg.inv(material.compliance))
            solids.update(self._add(element, law, members, material.weight))
        return solids

    def _geometry(self, body: Body) -> tuple[Indices, Array, Array]:
        """Its nodes, their shares of its area or volume, and its axes."""
        block = self._model.blocks[body.block]
        if body.block not in self._measures:
            corners = self._joints.points[block.nodes]
            apart = np.arange(block.nodes.size).reshape(block.nodes.shape)
            shares = tributary(corners.reshape(-1, 3), apart, cell_type(block)).reshape(apart.shape)
            shell = block.element if isinstance(block.element, Shell) else None
            with np.errstate(invalid="ignore"):
                axes = shell.axes(corners) if shell else np.zeros((len(corners), 3, 3))
            self._measures[body.block] = shares, axes
        shares, axes = self._measures[body.block]
        return block.nodes[body.number], shares[body.number], axes[body.number]

    def add_loads(self, forces: Array, rows: dict[str, list[Row]], self_weight: float) -> None:
        """Adds one pattern's loads, whose `rows` are by table, to the nodal `forces`."""

        def spread(body: Body, intensity: Array) -> None:
            nodes, shares, _ = self._geometry(body)
            np.add.at(forces[:, :3], nodes, np.outer(shares, intensity))

        for body in (*self.areas.values(), *self.solids.values()) if self_weight else ():
            spread(body, np.array([0.0, 0.0, -self_weight * body.weight]))
        for key, bodies in (("Area", self.areas), ("Solid", self.solids)):
            for row in rows[f"{key.upper()} LOADS - GRAVITY"]:
                in_global_axes(row, local_too=False)
                body = row.look_up(key, bodies, key.lower())
                spread(
                    body, body.weight * np.array(row.numbers("MultiplierX MultiplierY MultiplierZ"))
                )
        for row in rows["AREA LOADS - UNIFORM"]:
            body = row.look_up("Area", self.areas, "area")
            axes = self._geometry(body)[2]
            vector, projected = direction(row, axes)
            spread(
                body, vector * row.number("UnifLoad") * (abs(vector @ axes[2]) if projected else 1)
            )
        for row in rows["AREA LOADS - SURFACE PRESSURE"]:
            body = row.look_up("Area", self.areas, "area")
            sign = {"top": -1, "6": -1, "bottom": 1, "5": 1}.get(row.word("Face"))
            spread(
                body, _pressure(row, sign is not None) * (sign or 0) * self._geometry(body)[2][2]
            )
        for row in rows["SOLID LOADS - SURFACE PRESSURE"]:
            pressure = _pressure(row, row.text("Face") in set("123456"))
            nodes = self._geometry(row.look_up("Solid", self.solids, "solid"))[0]
            face = nodes[_FACES[int(row.text("Face")) - 1]]
            unit = pressure_forces(self._joints.points[face], np.arange(4)[None], "quad")
            np.add.at(forces[:, :3], face, pressure * unit)


def _pressure(row: Row, known_face: bool) -> float:
    if not known_face or row.word("JtPattern", "none") != "none":
        row.refuse("a pressure on this face, or one that follows a joint pattern,")
    return row.number("Pressure")
