"""Loads the diaphragm, and names what the finite elements find."""

import numpy as np

from slabfem.arrays import Array
from slabfem.solver.analysis import Analysis, StalledError, Step
from slabfem.solver.model import Load, Model
from slabfem.structures.diaphragm import edge_zone
from slabfem.structures.diaphragm.closed_form import slip_mode
from slabfem.structures.diaphragm.connection import Connection
from slabfem.structures.diaphragm.description import Diaphragm
from slabfem.structures.diaphragm.frame import add_frame, jack_load
from slabfem.structures.diaphragm.slab_mesh import SlabMesh
from slabfem.structures.history import History, growing_steps
from slabfem.structures.laws import LINEAR_STUDS_WARNING
from slabfem.structures.outcome import Outcome, Progress
from slabfem.structures.snapshots import snapshot

# The tests took their stiffness as the secant to 0.025 in on a panel 180 in long.
SECANT_DRIFT = 1 / 7200


def analyse(diaphragm: Diaphragm, progress: Progress) -> Outcome:
    settings, model = diaphragm.analysis, Model()
    slab = SlabMesh(model, diaphragm)
    edges = add_frame(model, diaphragm, slab.grid.lines)
    connection = Connection(model, diaphragm, slab, edges)
    jacks = jack_load(model, edges[1])
    analysis = Analysis(model.linearised() if settings.type == "linear" else model)

    def measure(step: Step) -> tuple[float, float]:
        return float(np.vdot(jacks.forces, step.displacements)), step.factor

    history = History(analysis, measure, progress)
    secant_at = SECANT_DRIFT * diaphragm.panel.length
    if settings.type == "pushover":
        targets = _pushover_targets(settings.displacement, settings.steps, secant_at)
        history.follow(
            analysis.push(jacks, targets), lambda moved, _: moved / settings.displacement
        )
    else:
        loads = np.linspace(0, settings.load, settings.steps + 1)[1:]
        history.follow(analysis.apply(jacks, loads), lambda _, load: load / settings.load)

    failed = settings.type == "pushover" and history.passed_peak
    resultants = slab.resultants(history.peak)
    fe = {
        "stiffness": _stiffness(diaphragm, model, jacks, history),
        "strength": history.peak_load if failed else None,
        "displacement_at_peak": history.displacements[history.peak_number] if failed else None,
        "mode": _mode(diaphragm, connection, history.peak) if failed else None,
        "load": history.loads[-1],
        "displacement": history.displacements[-1],
        "edge_zone_width": edge_zone.width(slab.lines, resultants),
    }
    tables = {
        "edge_forces": connection.edge_forces(history.peak),
        "centrelines": edge_zone.centrelines(slab.lines, resultants),
    }
    return history.outcome(
        fe,
        _warnings(diaphragm, history, resultants),
        tables,
        lambda number, step: snapshot(
            model, number, step, history.start, slab.nodal_resultants(step)
        ),
    )


def _pushover_targets(last: float, steps: int, secant_at: float) -> Array:
    """Steps that grow with the displacement, one of which ends where the stiffness is read."""
    targets = growing_steps(last, steps)
    if secant_at >= last:
        return targets
    return np.sort(np.append(targets[np.abs(targets / secant_at - 1) > 0.05], secant_at))


def _stiffness(diaphragm: Diaphragm, model: Model, jacks: Load, history: History) -> float | None:
    if len(history.loads) == 1:
        return None
    if diaphragm.analysis.type == "linear":
        return history.loads[-1] / history.displacements[-1]
    secant_at = SECANT_DRIFT * diaphragm.panel.length
    for displacement, load in zip(history.displacements, history.loads, strict=True):
        if abs(displacement / secant_at - 1) < 1e-6:
            return load / displacement
    if history.stop_reason:
        return None
    # The run had no step at that drift, so a short one of its own goes there.
    try:
        *_, step = Analysis(model).push(jacks, np.linspace(0, secant_at, 5)[1:])
    except StalledError:
        return None
    return step.factor / secant_at


def _mode(diaphragm: Diaphragm, connection: Connection, peak: Step) -> str:
    if diaphragm.studs:
        return "fasteners"
    along_x, along_y = connection.sliding(peak)
    return slip_mode(diaphragm, "x" if along_x >= along_y else "y")


def _warnings(diaphragm: Diaphragm, history: History, resultants: Array) -> list[str]:
    warnings, settings = [], diaphragm.analysis
    if settings.type == "pushover" and not (history.passed_peak or history.stop_reason):
        warnings.append(
            "The load was still rising at the last step, so there is no strength to report. "
            "Raise analysis.displacement."
        )
    if settings.type == "linear" and diaphragm.studs:
        warnings.append(LINEAR_STUDS_WARNING)
    nxx, nyy, nxy = resultants[:, :, 0], resultants[:, :, 1], resultants[:, :, 2]
    tension = np.max((nxx + nyy) / 2 + np.hypot((nxx - nyy) / 2, nxy))
    cracking = diaphragm.slab.tensile_strength * (diaphragm.slab.thickness - diaphragm.deck.height)
    closed_form = diaphragm.design().closed_form or {}
    if tension > cracking or history.peak_load > closed_form["diagonal_tension"]:
        warnings.append(
            "The concrete is elastic in this analysis, but would crack before the largest load. "
            "The finite elements therefore overstate the strength."
        )
    return warnings
