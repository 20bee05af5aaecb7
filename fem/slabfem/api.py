"""The functions that `import slabfem` offers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from slabfem.formats import model_file, result_folder
from slabfem.formats.calibration import calibrated
from slabfem.structures.outcome import Outcome, Progress
from slabfem.structures.structure import FORMAT, Structure
from slabfem.version import __version__

if TYPE_CHECKING:
    import numpy as np


@dataclass(frozen=True, repr=False)
class Result:
    """A finished or stopped analysis. `summary` is the content of summary.json."""

    model: Structure
    summary: dict[str, Any]
    _outcome: Outcome = field(compare=False)

    def __repr__(self) -> str:
        name = self.model.title or self.model.kind
        return f"<Result of {name!r}: {self.summary['status']}, fe={self.summary['fe']}>"

    @property
    def tables(self) -> "dict[str, dict[str, np.ndarray]]":
        """The result folder's CSV files, by name and column. `pandas.DataFrame` takes one as it is."""
        import numpy as np

        return {
            name: {column: np.array(values) for column, values in table.items()}
            for name, table in self._outcome.tables.items()
        }

    @property
    def fields(self) -> "dict[str, np.ndarray]":
        """The nodal fields of result.vtu, at peak load, with the nodes' coordinates as "points"."""
        return {"points": self._outcome.peak.points, **self._outcome.peak.point_data}

    def save(self, folder: str | PathLike[str]) -> None:
        """Write a result folder. It must be new, empty or an earlier result."""
        result_folder.write(
            Path(folder), self.summary, model_file.as_files(self.model), self._outcome
        )


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `run`. `result` holds the steps that had converged."""

    def __init__(self, result: Result) -> None:
        super().__init__(result.summary["message"])
        self.result = result


def load(path: str | PathLike[str], changes: Mapping[str, Any] | None = None) -> Structure:
    """Read a model file. `changes` overrides dotted keys, such as {"slab.thickness": 6}."""
    return model_file.read(Path(path), changes or {})


def export(model: Structure, path: str | PathLike[str]) -> list[str]:
    """Write a model for SAP2000 (.s2k), CalculiX or Abaqus (.inp), or OpenSeesPy (.py).

    Returns what that program cannot represent.
    """
    from slabfem.formats import export

    return export.export(model, Path(path))


def closed_form(model: Structure, calibration: str | PathLike[str] | None = None) -> dict[str, Any]:
    """The summary of the closed-form equations alone. `calibration` is a file from `calibrate`, to use
    in place of the one that ships with slabfem."""
    design = model.design()
    refitted, why_not = calibrated(model, None if calibration is None else Path(calibration))
    return {
        "format": FORMAT,
        "version": __version__,
        "kind": model.kind,
        "title": model.title,
        "units": model.units,
        "status": "complete",
        "message": None,
        "dofs": None,
        "equilibrium_error": None,
        "warnings": design.warnings,
        "closed_form": design.closed_form,
        "calibrated": refitted,
        "calibrated_note": why_not,
        "test": model.to_dict().get("test"),
    }


def run(model: Structure, progress: Progress | None = None) -> Result:
    """Analyse a model. One that cannot go on has the status "stopped", and keeps its steps.

    `progress` is called after each step with the share done, the displacement and the load.
    """
    summary = closed_form(model)
    outcome = model.analyse(progress or (lambda *_: None))
    stop = [outcome.stop_reason] if outcome.stop_reason else []
    summary.update(
        status="stopped" if stop else "complete",
        message=outcome.stop_reason,
        dofs=outcome.dofs,
        equilibrium_error=outcome.equilibrium_error,
        warnings=[*stop, *outcome.warnings, *summary["warnings"]],
        fe=outcome.fe,
    )
    result = Result(model, summary, outcome)
    if outcome.interrupted:
        raise Interrupted(result)
    return result
