"""Loads the diaphragm, and names what the finite elements find."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from slabfem.arrays import Array
from slabfem.elements.element import UZ
from slabfem.solver.analysis import Analysis, StalledError, Step
from slabfem.solver.model import Load, Model
from slabfem.structures import cycles
from slabfem.structures.diaphragm import edge_zone
from slabfem.structures.diaphragm.connection import Connection
from slabfem.structures.diaphragm.description import Diaphragm, DiaphragmSettings
from slabfem.structures.diaphragm.failure import CRACKING, Failure, describe_place
from slabfem.structures.diaphragm.frame import add_frame, jack_load
from slabfem.structures.diaphragm.slab_mesh import SlabMesh
from slabfem.structures.history import FAILED_SHARE, History, growing_steps
from slabfem.structures.laws import LINEAR_STUDS_WARNING
from slabfem.structures.outcome import Columns, Outcome, Progress
from slabfem.structures.snapshots import snapshot

# The tests took their stiffness as the secant to 0.025 in on a panel 180 in long.
SECANT_DRIFT = 1 / 7200
_GRAVITY_STEPS = 5


class Rig:
    """The whole model, with its two loads."""

    def __init__(self, diaphragm: Diaphragm) -> None:
        self.diaphragm, model = diaphragm, Model()
        self.slab = SlabMesh(model, diaphragm)
        edges = add_frame(model, diaphragm, self.slab.grid.lines)
        self.connection = Connection(model, diaphragm, self.slab, edges)
        self.jacks = jack_load(model, edges[1])
        self.model = model.linearised() if diaphragm.analysis.type == "linear" else model

    def settle(self, analysis: Analysis) -> Iterator[Step]:
        """Puts the gravity load on, which then stays."""
        if gravity := self.diaphragm.load.gravity:
            factors = np.linspace(0, gravity, _GRAVITY_STEPS + 1)[1:]
            yield from analysis.apply(self.slab.pressure_load(), factors)


def analyse(diaphragm: Diaphragm, progress: Progress) -> Outcome:
    settings, rig = diaphragm.analysis, Rig(diaphragm)
    analysis, slab = Analysis(rig.model), rig.slab
    unloaded, collapse = analysis.step, None
    try:
        list(rig.settle(analysis))
    except StalledError:
        collapse = f"the slab collapses under a gravity load of {analysis.step.factor:.4g}"
    failure = Failure(diaphragm, analysis, slab.blocks, rig.connection.points)
    origin = analysis.step.displacements

    def measure(step: Step) -> tuple[float, float]:
        failure.watch(step)
        return float(np.vdot(rig.jacks.forces, step.displacements - origin)), step.factor

    history = History(analysis, measure, progress)
    if collapse:
        history.stop(collapse)
    loops = _load(diaphragm, analysis, rig.jacks, history)
    resultants = slab.resultants(history.peak)
    fe = {
        "stiffness": _stiffness(rig, history),
        **_failure_readings(diaphragm, history, failure),
        "load": history.loads[-1],
        "displacement": history.displacements[-1],
        "gravity_deflection": float(-origin[:, UZ].min()) if diaphragm.load.gravity else None,
        "edge_zone_width": edge_zone.width(slab.lines, resultants),
    }
    tables = {
        "edge_forces": rig.connection.edge_forces(history.peak),
        "centrelines": edge_zone.centrelines(slab.lines, resultants),
    }
    if settings.type == "cyclic":
        last_loops = [loop for loop in loops if loop.number == settings.cycles]
        fe["ductility"] = cycles.ductility(last_loops)
        fe["energy"] = sum(loop.readings()["energy"] for loop in loops)
        fe["cycles"] = [loop.readings() for loop in last_loops]
        tables["cycles"] = _loop_table(loops)
    return history.outcome(
        fe,
        _warnings(diaphragm, history, resultants),
        tables,
        lambda number, step: snapshot(
            rig.model, number, step, unloaded, slab.nodal_resultants(step)
        ),
    )


def _load(
    diaphragm: Diaphragm, analysis: Analysis, jacks: Load, history: History
) -> list[cycles.Loop]:
    """Takes the jacks through the analysis, and returns the cycles that they finish."""
    settings = diaphragm.analysis
    if settings.type == "cyclic":
        return list(_cycle(settings, analysis, jacks, history))
    if settings.type == "pushover":
        secant_at = SECANT_DRIFT * diaphragm.panel.length
        targets = _pushover_targets(settings.displacement, settings.steps, secant_at)
        history.follow(
            analysis.push(jacks, targets), lambda moved, _: moved / settings.displacement
        )
    else:
        loads = np.linspace(0, settings.load, settings.steps + 1)[1:]
        history.follow(analysis.apply(jacks, loads), lambda _, load: load / settings.load)
    return []


def _cycle(
    settings: DiaphragmSettings, analysis: Analysis, jacks: Load, history: History
) -> Iterator[cycles.Loop]:
    program = [(size, n + 1) for size in settings.amplitudes for n in range(settings.cycles)]
    for index, (amplitude, number) in enumerate(program):
        first, done = len(history.loads) - 1, index / len(program)
        for targets in cycles.legs(amplitude, settings.steps):
            steps = analysis.push(jacks, targets, refine=number == 1)
            history.follow(steps, lambda _, __, done=done: done)  # type: ignore[misc]
        if history.stop_reason:
            return
        curve = (np.array(values[first:]) for values in (history.displacements, history.loads))
        yield cycles.Loop(amplitude, number, *curve)


def _loop_table(loops: list[cycles.Loop]) -> Columns:
    names = ("amplitude", "peak_load", "stiffness", "energy")
    return {
        "cycle": [loop.number for loop in loops],
        **{name: [loop.readings()[name] for loop in loops] for name in names},
    }


def _failure_readings(diaphragm: Diaphragm, history: History, failure: Failure) -> dict[str, Any]:
    crack = failure.onsets.get(CRACKING)
    names = ("strength", "displacement_at_peak", "mode", "onset_place", "onset_x", "onset_y")
    found: dict[str, Any] = dict.fromkeys([*names, "onset_load"])
    found["cracking_load"] = crack.load if crack else None
    failing = _failing_step(diaphragm.analysis, history)
    if failing is not None:
        found["strength"] = history.peak_load
        found["displacement_at_peak"] = abs(history.displacements[history.peak_number])
        found["mode"] = failure.mode(history.peak_number, failing)
        if onset := failure.onsets.get(found["mode"]):
            place = describe_place(onset, diaphragm.panel.width, diaphragm.panel.length)
            found.update(onset_place=place, onset_x=onset.x, onset_y=onset.y, onset_load=onset.load)
    return found


def _failing_step(settings: DiaphragmSettings, history: History) -> int | None:
    """A step that shows the diaphragm past its strength, if there is one."""
    if settings.type == "pushover":
        return history.failing_number if history.passed_peak else None
    if settings.type != "cyclic":
        return None
    # The first later stroke that goes further shows that the peak was no mere turning point.
    reach = np.abs(history.displacements)
    further = np.flatnonzero(reach > reach[: history.peak_number + 1].max() * (1 + 1e-6))
    if not further.size:
        last_cycle = np.abs(history.loads[-settings.steps :]).max()
        return len(reach) - 1 if last_cycle < FAILED_SHARE * history.peak_load else None
    turning = np.flatnonzero(np.diff(reach[further[0] :]) < 0)
    return int(further[0] + turning[0]) if turning.size else len(reach) - 1


def _pushover_targets(last: float, steps: int, secant_at: float) -> Array:
    """Steps that grow with the displacement, one of which ends where the stiffness is read."""
    targets = growing_steps(last, steps)
    if secant_at >= last:
        return targets
    return np.sort(np.append(targets[np.abs(targets / secant_at - 1) > 0.05], secant_at))


def _stiffness(rig: Rig, history: History) -> float | None:
    if len(history.loads) == 1:
        return None
    if rig.diaphragm.analysis.type == "linear":
        return history.loads[-1] / history.displacements[-1]
    secant_at = SECANT_DRIFT * rig.diaphragm.panel.length
    for before, displacement, load in zip(
        history.displacements, history.displacements[1:], history.loads[1:], strict=False
    ):
        if displacement < before:
            break
        if abs(displacement / secant_at - 1) < 1e-6:
            return load / displacement
    if history.stop_reason:
        return None
    # The run had no step at that drift, so a short one of its own goes there.
    analysis = Analysis(rig.model)
    try:
        *_, step = *rig.settle(analysis), *analysis.push(rig.jacks, secant_at * np.arange(1, 5) / 4)
    except StalledError:
        return None
    return step.factor / secant_at


def _warnings(diaphragm: Diaphragm, history: History, resultants: Array) -> list[str]:
    warnings, settings = [], diaphragm.analysis
    further = {"pushover": "analysis.displacement", "cyclic": "analysis.amplitudes"}
    unfailed = _failing_step(settings, history) is None and not history.stop_reason
    if settings.type in further and unfailed:
        warnings.append(
            "The load was still rising at the largest displacement, so there is no strength to "
            f"report. Raise {further[settings.type]}."
        )
    if settings.type == "linear" and diaphragm.studs:
        warnings.append(LINEAR_STUDS_WARNING)
    if not settings.cracking:
        nxx, nyy, nxy = resultants[:, :, 0], resultants[:, :, 1], resultants[:, :, 2]
        tension = np.max((nxx + nyy) / 2 + np.hypot((nxx - nyy) / 2, nxy))
        cover = diaphragm.slab.thickness - diaphragm.deck.height
        if tension > diaphragm.behaviour.in_situ_tension * diaphragm.slab.tensile_strength * cover:
            warnings.append(
                "The concrete is elastic in this analysis, but would crack before the largest load. "
                "The finite elements therefore overstate the strength."
            )
    return warnings
