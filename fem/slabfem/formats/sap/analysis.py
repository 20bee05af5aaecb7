"""Runs every static case of a SAP2000 model, and tabulates the results as SAP2000 does."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from slabfem.arrays import Array
from slabfem.elements.shell import Shell
from slabfem.formats.sap.assembly import STEADYING, Assembly
from slabfem.formats.sap.cases import Case
from slabfem.formats.sap.joints import DOFS
from slabfem.solver.analysis import Analysis, StalledError, Step
from slabfem.solver.recovery import element_fields, shell_resultants
from slabfem.solver.system import MechanismError
from slabfem.structures.history import growing_steps
from slabfem.structures.outcome import Columns, Outcome, Progress
from slabfem.structures.problem import Problem
from slabfem.structures.snapshots import Camera

FORCES = "F1 F2 F3 M1 M2 M3"
SHELL_FORCES = "F11 F22 F12 M11 M22 M12 V13 V23"
_STEPS = 10
# A case's displacements, reactions and shell forces, a row for each line of their tables.
Results = tuple[Array, Array, Array]


def _path(case: Case) -> Array:
    if case.control:
        return growing_steps(case.control.number("TargetDispl"), 5 * _STEPS)
    return np.linspace(0, 1, _STEPS + 1 if case.nonlinear else 2)[1:]


def problem(built: Assembly) -> Problem:
    """The first case that has any load."""
    cases = list(built.cases.static.values())
    case = next((case for case in cases if built.load(case).forces.any()), cases[0])
    load, held = built.load(case), built.load(case.earlier) if case.earlier else None
    model = built.analysis(case.nonlinear).system.model
    notes = [f"Only the case {case.name} is exported."] if len(cases) > 1 else []
    return Problem(
        model, load, built.gauge(case, load), _path(case), bool(case.control), held, notes
    )


class _Runner:
    def __init__(self, built: Assembly) -> None:
        self.built = built
        kinds = {case.nonlinear for case in built.cases.static.values()}
        self.analyses = {nonlinear: built.analysis(nonlinear) for nonlinear in kinds}
        self.unloaded = {kind: analysis.step for kind, analysis in self.analyses.items()}
        self.curve: list[tuple[float, float]] = []
        blocks, rows = built.model.blocks, built.bodies.rows
        self._shells = [name for name in rows if isinstance(blocks[name].element, Shell)]
        self.corners = [
            (row.text("Area"), built.joints.names[node])
            for name in self._shells
            for row, nodes in zip(rows[name], blocks[name].nodes.tolist(), strict=True)
            for node in nodes
        ]
        self.supported = np.array(built.joints.restrained.any(axis=1))
        self.supported[[joint for joint, _ in built.joints.grounds]] = True

    def run(self, case: Case) -> Iterator[Step]:
        analysis = self.analyses[case.nonlinear]
        if case.earlier:
            yield from self.run(case.earlier)
        else:
            analysis.restart(self.unloaded[case.nonlinear])
        load, self.curve = self.built.load(case), [(0.0, 0.0)]
        gauge, path = self.built.gauge(case, load), _path(case)
        total, origin = np.linalg.norm(load.forces[:, :3].sum(axis=0)), analysis.step.displacements
        try:
            for step in (
                analysis.push(load, path, gauge) if case.control else analysis.apply(load, path)
            ):
                self._check_steadying(step)
                moved = np.vdot(gauge, step.displacements - origin)
                self.curve.append((float(moved), float(step.factor * total)))
                yield step
        except MechanismError as error:
            raise self.built.named(error.dof) from None

    def _check_steadying(self, step: Step) -> None:
        if STEADYING in step.responses:
            moments = np.abs(step.responses[STEADYING].stress)
            if moments.max() > 1e-5 * step.scale * np.ptp(self.built.model.points, axis=0).max():
                node, axis = divmod(int(np.argmax(moments)), 3)
                raise self.built.named(6 * node + 3 + axis)

    def results(self, analysis: Analysis) -> Results:
        step, joints, model = analysis.step, self.built.joints, self.built.model
        # What constraints carry to a support is part of its reaction.
        gathered = analysis.system.dofs.gathered(step.reactions.ravel()).reshape(-1, 6)
        reactions = gathered[: len(joints.names)] * joints.restrained
        for joint, ground in joints.grounds:
            reactions[joint] += gathered[ground]
        forces = [
            shell_resultants(model.blocks[name], model.points, step.responses[name].stress)
            for name in self._shells
        ]
        return (
            step.displacements[: len(joints.names)],
            (reactions * self.built.active)[self.supported],
            np.vstack([np.empty((0, 8)), *(one.reshape(-1, 8) for one in forces)]),
        )


def analyse(built: Assembly, progress: Progress) -> Outcome:
    runner, cases = _Runner(built), built.cases
    found: dict[str, Results] = {}
    steps, curves, stop, interrupted = [], [], None, False
    for index, case in enumerate(cases.static.values()):
        try:
            for _ in runner.run(case):
                progress(index / len(cases.static), *runner.curve[-1])
        except (StalledError, KeyboardInterrupt) as error:
            interrupted = isinstance(error, KeyboardInterrupt)
            cause = "it was interrupted" if interrupted else f"no equilibrium was found ({error})"
            stop = f"The case {case.name} stopped at a load of {runner.curve[-1][1]:.5g}: {cause}."
        analysis = runner.analyses[case.nonlinear]
        found[case.name] = runner.results(analysis)
        steps.append(analysis.step)
        curves.append(runner.curve)
        if stop:
            break
    for name, factors in cases.combinations.items() if not stop else ():
        terms = [(factor, found[cases.static[case].name]) for case, factor in factors.items()]
        moved, held, forces = (np.sum([f * one[i] for f, one in terms], axis=0) for i in range(3))
        found[name] = moved, held, forces

    shown = int(np.argmax([np.abs(step.displacements[:, :3]).max() for step in steps]))
    start = replace(steps[0], displacements=built.model.zeros())
    camera = Camera(built.model, start, lambda step: element_fields(built.model, step))
    series = [camera.snapshot(number, step) for number, step in enumerate(steps, 1)]
    displacements, loads = zip(*curves[shown], strict=True)
    tables = {
        "curve": {"step": range(len(loads)), "displacement": displacements, "load": loads},
        **_tables(runner, found),
        "parts": camera.part_table(),
        "springs": camera.spring_table(dict(enumerate(steps, 1))),
    }
    fe: dict[str, Any] = {"case_shown": list(found)[shown], "cases": {}}
    for name, (moved, held, _) in found.items():
        largest = float(np.linalg.norm(moved[:, :3], axis=1).max())
        fe["cases"][name] = {
            "max_displacement": largest,
            "reaction": held[:, :3].sum(axis=0).tolist(),
        }
    fe["max_displacement"] = fe["cases"][fe["case_shown"]]["max_displacement"]
    error_left = max(step.equilibrium_error for step in steps)
    warnings = _warnings(runner, steps)
    return Outcome(
        fe, analysis.dofs, error_left, stop, interrupted, warnings, tables, series[shown], series
    )


def _warnings(runner: _Runner, steps: list[Step]) -> list[str]:
    warnings = []
    if skipped := runner.built.cases.skipped:
        warnings.append(f"Not run, being neither static nor a linear sum: {', '.join(skipped)}.")
    if any(STEADYING in step.responses for step in steps):
        warnings.append("Nothing resists some joints' rotations. They carry no load, and are held.")
    return warnings


def _tables(runner: _Runner, found: dict[str, Results]) -> dict[str, Columns]:
    joints = np.array(runner.built.joints.names, dtype=object)
    corners = np.array(runner.corners, dtype=object).reshape(-1, 2)
    layouts = {
        "joint_displacements": ({"Joint": joints}, DOFS),
        "joint_reactions": ({"Joint": joints[runner.supported]}, FORCES),
        "shell_forces": ({"Area": corners[:, 0], "Joint": corners[:, 1]}, SHELL_FORCES),
    }
    tables: dict[str, Columns] = {}
    for index, (table, (labels, keys)) in enumerate(layouts.items()):
        values = np.vstack([results[index] for results in found.values()])
        tables[table] = {
            **{key: names.tolist() * len(found) for key, names in labels.items()},
            "OutputCase": [name for name in found for _ in labels["Joint"]],
            **dict(zip(keys.split(), values.T.tolist(), strict=True)),
        }
    return tables
