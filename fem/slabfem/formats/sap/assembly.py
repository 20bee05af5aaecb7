"""A SAP2000 database as a solver model with a load for each case."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from slabfem.arrays import Array
from slabfem.elements.connector import Anchor, Connector
from slabfem.elements.element import DIRECTION_NAMES, DistortedElementError
from slabfem.errors import InputError
from slabfem.formats.sap import coverage
from slabfem.formats.sap.bodies import Bodies
from slabfem.formats.sap.cases import Case, Cases
from slabfem.formats.sap.database import Database, Row
from slabfem.formats.sap.frames import Frames
from slabfem.formats.sap.joints import DOFS, GLOBAL_DOFS, Joints, in_global_axes
from slabfem.formats.sap.links import add_links
from slabfem.formats.sap.properties import Materials
from slabfem.materials.elastic import springs
from slabfem.solver.analysis import Analysis
from slabfem.solver.elimination import constrain
from slabfem.solver.model import Load, Model
from slabfem.solver.system import MechanismError

# The name of springs that hold rotations which nothing else does, and their share of the largest
# rigidity in the model, per its size.
STEADYING = "steadying"
_STEADYING_SHARE = 1e-11


class Assembly:
    def __init__(self, database: Database) -> None:
        self._database, self.cases = database, Cases(database)
        if not self.cases.static:
            raise InputError("it has no static load case. Define one, and export the model again.")
        used = {name for case in self.cases.static.values() for name in case.patterns}
        coverage.check(database, used, any(case.nonlinear for case in self.cases.static.values()))
        self.joints = joints = Joints(database)
        materials = Materials(database)
        self.bodies = Bodies(database, joints, materials)
        self._frames = Frames(database, joints, materials)
        self._effective = add_links(database, joints)
        joints.finish()
        self.model = model = joints.model
        if not model.blocks:
            raise InputError("it has no elements. Export all the tables of the model's definition.")
        rows = database["ACTIVE DEGREES OF FREEDOM"]
        self.active = np.array([not rows or rows[0].flag(key, True) for key in GLOBAL_DOFS.split()])
        model.fix(np.arange(len(joints.points)), np.flatnonzero(~self.active).tolist())
        constrain(model, joints.equations)
        by_pattern: dict[str, dict[str, list[Row]]] = {name: defaultdict(list) for name in used}
        for table, loads in database.items():
            for row in loads if re.match(r"(JOINT|AREA|FRAME|SOLID) LOADS - ", table) else []:
                row.look_up("LoadPat", self.cases.patterns, "load pattern")
                by_pattern.get(row.text("LoadPat").upper(), defaultdict(list))[table].append(row)
        self._patterns = {name: self._pattern(name, rows) for name, rows in by_pattern.items()}

    def _pattern(self, name: str, rows: dict[str, list[Row]]) -> tuple[Array, Array]:
        definition, forces, imposed = (
            self.cases.patterns[name],
            self.model.zeros(),
            self.model.zeros(),
        )
        if definition.word("AutoLoad", "none") != "none" or definition.text("NotBasePat", ""):
            definition.refuse(f"the automatic load of pattern {definition.text('LoadPat')}")
        for table, keys, target in (
            ("FORCE", "F1 F2 F3 M1 M2 M3", forces),
            ("GROUND DISPLACEMENT", DOFS, imposed),
        ):
            for row in rows[f"JOINT LOADS - {table}"]:
                in_global_axes(row)
                target[self.joints.node(row)] += row.numbers(keys)
        for joint, ground in self.joints.grounds:
            imposed[ground] = imposed[joint]
        for objects in (self.bodies, self._frames):
            objects.add_loads(forces, rows, definition.number("SelfWtMult", 0.0))
        return forces, imposed * self.active

    def load(self, case: Case) -> Load:
        forces, imposed = self.model.zeros(), self.model.zeros()
        for name, factor in case.patterns.items():
            forces += factor * self._patterns[name][0]
            imposed += factor * self._patterns[name][1]
        return Load(forces, imposed if imposed.any() else None)

    def gauge(self, case: Case, load: Load) -> Array:
        """The displacement that a case controls, or else the mean under its load."""
        control = case.control
        if control is None or control.word("DisplType", "").startswith("conjugate"):
            return load.forces / (np.abs(load.forces).sum() or 1.0)
        gauge, names = self.model.zeros(), dict(zip(DOFS.split(), range(6), strict=True))
        gauge[
            self.joints.node(control, "MonitorJt"), control.look_up("MonitorDOF", names, "dof")
        ] = 1
        return gauge

    def for_case(self, nonlinear: bool) -> Model:
        laws = {} if nonlinear else self._effective
        blocks = {n: replace(b, law=laws.get(n, b.law)) for n, b in self.model.blocks.items()}
        return replace(self.model, blocks=blocks)

    def analysis(self, nonlinear: bool) -> Analysis:
        """Rotations that nothing resists, as at the joints of a truss, are held by faint springs."""
        model = self.for_case(nonlinear)
        try:
            try:
                return Analysis(model)
            except MechanismError as error:
                if error.dof % 6 < 3:
                    raise
            return Analysis(_steadied(model))
        except MechanismError as error:
            raise self.named(error.dof) from None
        except DistortedElementError as error:
            row = self.bodies.rows[error.block][error.element]
            row.fail(error.numbered(row.values.get("area") or row.text("Solid")))

    def named(self, dof: int) -> InputError:
        gaps = np.linalg.norm(self.joints.points - self.model.points[dof // 6], axis=1)
        joint = self.joints.names[dof // 6 if dof // 6 < len(gaps) else np.argmin(gaps)]
        return InputError(
            f"the structure is a mechanism: nothing resists {DIRECTION_NAMES[dof % 6].upper()} of "
            f"joint {joint}. Restrain or connect it there."
        )


def _steadied(model: Model) -> Model:
    nodes = np.arange(len(model.points))
    size = np.linalg.norm(np.ptp(model.points, axis=0))
    # The fourth modulus of a shell or a frame is a bending stiffness.
    rigidity = max(np.diag(block.law.stiffness)[:4][-1] for block in model.blocks.values()) or 1.0
    # An anchor with no weight holds nothing, so it stands for the ground without adding nodes.
    ground = Anchor(nodes[:, None], np.zeros((len(nodes), 1)))
    connector = Connector(
        ground, Anchor.at(nodes), model.points, np.eye(6)[3:], np.ones(len(nodes))
    )
    steadied = replace(model, blocks=dict(model.blocks))
    steadied.connect(STEADYING, connector, springs(*[_STEADYING_SHARE * rigidity / size] * 3))
    return steadied
