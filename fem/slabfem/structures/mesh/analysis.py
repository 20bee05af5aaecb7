"""Builds a `mesh` model, loads it, and reads its probes."""

from pathlib import Path
from typing import Any

import numpy as np

from slabfem.arrays import Indices
from slabfem.elements.element import DIRECTION_NAMES, DistortedElementError
from slabfem.errors import InputError, naming
from slabfem.mesh.mesh import dimension
from slabfem.mesh.reading import read_mesh
from slabfem.solver.analysis import Analysis, Step
from slabfem.solver.elimination import constrain
from slabfem.solver.model import Load, Model
from slabfem.solver.recovery import element_fields
from slabfem.structures.history import History
from slabfem.structures.mesh import joints
from slabfem.structures.mesh.description import MeshModel, Picked
from slabfem.structures.mesh.loads import Parts, nodal_forces
from slabfem.structures.mesh.parts import PartBuilder, cells_of
from slabfem.structures.mesh.picking import about, pick
from slabfem.structures.outcome import Outcome, Progress
from slabfem.structures.problem import Problem
from slabfem.structures.program import Program
from slabfem.structures.section_cuts import SectionCuts
from slabfem.structures.snapshots import Camera, Outline
from slabfem.structures.tables import check_memory


class Assembly:
    """The solver's model. `total` is the size of the scaled load at a factor of 1."""

    def __init__(self, structure: MeshModel) -> None:
        self.structure, self.warnings = structure, list[str]()
        with naming("mesh"):
            self.mesh = mesh = read_mesh(Path(structure.mesh))
            solid = max(map(dimension, mesh.cells)) == 3
            check_memory(
                (3 if solid else 6) * len(mesh.points),
                1_000_000 if solid else 2_000_000,
                "Use a coarser mesh.",
            )
        mesh.points *= structure.mesh_unit
        self._cells = []
        for index, part in enumerate(structure.parts):
            with about("parts", index):
                self._cells.append(cells_of(mesh, part))
        for index, table in enumerate(structure.springs):
            with about("springs", index):
                joints.split_shared_nodes(mesh, table, self._cells)
        model = Model(mesh.points)
        self.numbers: dict[str, Any] = {}
        self.outlines: dict[str, Outline] = {}
        parts = self._add_parts(model)
        self.used = np.flatnonzero(
            np.bincount(np.concatenate([b.nodes.ravel() for b in model.blocks.values()]))
        )
        equations = []
        for index, table in enumerate(structure.springs):
            with about("springs", index):
                name, nodes = f"springs {index + 1}", self.nodes(table)
                equations += joints.add_springs(model, mesh, name, table, nodes, structure.system)
        imposed = self._add_supports(model)
        constrain(model, equations)
        forces = {False: model.zeros(), True: model.zeros()}
        for index, load in enumerate(structure.loads):
            with about("loads", index):
                forces[load.held][: len(mesh.points)] += nodal_forces(
                    mesh, load, self.nodes(load), parts
                )
        self.held = Load(forces[True]) if forces[True].any() else None
        self.load = Load(forces[False], imposed if imposed.any() else None)
        self.model = model.linearised() if structure.analysis.type == "linear" else model
        self._choose_gauge()

    def nodes(self, picked: Picked) -> Indices:
        nodes = np.intersect1d(self.mesh.nodes(pick(self.mesh, picked)), self.used)
        if not nodes.size:
            raise InputError("none of its nodes belongs to a part. Pick others, or add a part.")
        return nodes

    def _add_parts(self, model: Model) -> Parts:
        parts: Parts = []
        taken = {kind: np.zeros(len(cells), dtype=bool) for kind, cells in self.mesh.cells.items()}
        for index, part in enumerate(self.structure.parts):
            with about("parts", index):
                cells, builder = self._cells[index], PartBuilder(self.structure, part)
                for kind, rows in cells.items():
                    if taken[kind][rows].any():
                        number = self.mesh.numbers[kind][rows[taken[kind][rows]][0]]
                        raise InputError(
                            f"element {number} is in an earlier part too. Pick by group."
                        )
                    taken[kind][rows] = True
                numbers = builder.add(model, self.mesh, f"part {index + 1}", cells)
            self.numbers.update(numbers)
            self.outlines.update({name: builder.outline for name in numbers if builder.outline})
            parts.append((cells, builder.weight))
        highest = max(map(dimension, taken))
        if left := sum((~used).sum() for kind, used in taken.items() if dimension(kind) == highest):
            self.warnings.append(f"{left} cells of the mesh are in no part, and are left out.")
        if taken.get("tetra", np.zeros(0)).any():
            self.warnings.append(
                "4-node tetrahedra are far too stiff in bending. Use 10-node ones."
            )
        return parts

    def _add_supports(self, model: Model) -> Any:
        imposed = model.zeros()
        for index, support in enumerate(self.structure.supports):
            with about("supports", index):
                nodes, directions = self.nodes(support), [*map(DIRECTION_NAMES.index, support.fix)]
                model.fix(nodes, directions)
                for direction, movement in enumerate(support.displacement or ()):
                    if movement and direction not in directions:
                        raise InputError(
                            f"it moves along {'xyz'[direction]}, so fix that direction."
                        )
                    imposed[nodes, direction] += movement
        return imposed

    def _choose_gauge(self) -> None:
        """The displacement that does work with the load, or else the one that is imposed."""
        forces, imposed = self.load.forces, self.load.imposed
        if not forces.any() and imposed is None:
            raise InputError(
                "loads: every load is held or zero. Give one that the analysis scales."
            )
        net, gross = np.linalg.norm(forces[:, :3].sum(axis=0)), np.abs(forces).sum()
        self.total = float(net if net > 1e-3 * gross else gross)
        if forces.any():
            self.gauge = forces / self.total
        elif imposed is not None:
            self.gauge = imposed * np.linalg.norm(imposed, axis=1).max() / np.sum(imposed**2)

    @property
    def program(self) -> Program:
        settings = self.structure.analysis
        end = settings.load / self.total if settings.load and self.total else 1.0
        if settings.type == "pushover":
            slip = self.structure.system.inch / 2 if self.structure.springs else 0.0
            end = settings.displacement or max(
                slip, float(np.ptp(self.mesh.points, axis=0).max()) / 50
            )
        return Program(settings.type, settings.steps, end, settings.amplitudes, settings.cycles)

    def problem(self) -> Problem:
        program = self.program
        return Problem(self.model, self.load, self.gauge, program.path, program.pushed, self.held)


def analyse(structure: MeshModel, progress: Progress) -> Outcome:
    built = Assembly(structure)
    model, program = built.model, built.program
    probes = _probe_nodes(built)
    try:
        analysis = Analysis(model)
    except DistortedElementError as error:
        raise InputError(error.numbered(built.numbers[error.block][error.element])) from None
    camera = Camera(model, analysis.step, lambda step: element_fields(model, step), built.outlines)
    slab = [name for name in built.numbers if not name.endswith("line")]
    if structure.cuts:
        SectionCuts(analysis.system, analysis.step, slab).named(structure.cuts)
    collapse = analysis.hold(built.held)
    origin = analysis.step.displacements

    def measure(step: Step) -> tuple[float, float]:
        moved = float(np.sum(built.gauge * (step.displacements - origin)))
        if built.total:
            return moved, step.factor * built.total
        return moved, float(
            np.vdot(step.reactions, built.gauge) / np.linalg.norm(built.gauge, axis=1).max()
        )

    history = History(analysis, measure, progress, collapse)
    fe, tables = program.cyclic_results(program.follow(analysis, built.load, history, built.gauge))
    last = history.last
    fe = {
        "probes": {
            name: {
                "displacement": last.displacements[node, :3].tolist(),
                "rotation": last.displacements[node, 3:].tolist(),
            }
            for name, node in probes.items()
        },
        "reaction": last.reactions[:, :3].sum(axis=0).tolist(),
        "load": history.loads[-1],
        "displacement": history.displacements[-1],
        "peak_load": history.peak_load,
        "max_displacement": float(np.linalg.norm(last.displacements[:, :3], axis=1).max()),
        **fe,
    }
    if structure.cuts:
        cuts = SectionCuts(analysis.system, history.peak, slab)
        fe["cuts"], tables["cuts"] = cuts.named(structure.cuts), cuts.diagrams()
    return history.outcome(fe, built.warnings, tables, camera)


def _probe_nodes(built: Assembly) -> dict[str, int]:
    found = {}
    for index, probe in enumerate(built.structure.probes):
        with about("probes", index):
            nodes = built.nodes(Picked(group=probe.group))
        gaps = np.linalg.norm(built.mesh.points[nodes] - probe.at, axis=1)
        found[probe.name] = int(nodes[np.argmin(gaps)])
        if gaps.min() > 1000 * built.mesh.tolerance:
            place = ", ".join(f"{value:.6g}" for value in built.mesh.points[found[probe.name]])
            built.warnings.append(f'The probe "{probe.name}" reads the nearest node, at ({place}).')
    return found
