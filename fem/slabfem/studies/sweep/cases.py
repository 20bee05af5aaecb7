"""A study's cases, checked before any work starts and named by their content."""

import hashlib
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from slabfem.errors import InputError
from slabfem.formats import model_file
from slabfem.structures.structure import Structure
from slabfem.studies.sweep.axes import Point
from slabfem.studies.sweep.study import Study
from slabfem.studies.sweep.worker import Job
from slabfem.version import __version__


@dataclass(frozen=True)
class Case:
    """`name` is a digest of all that decides the result. It is None if the model refuses the case, and
    `refusal` says why. Cases of one `family` use the same compiled kernels."""

    point: Point
    name: str | None = None
    family: str = ""
    refusal: str | None = None


def checked_cases(study: Study) -> list[Case]:
    """A bad value spoils one case. A bad key, or a study with no good case, is refused."""
    digest = cache(_file_digest)
    cases = []
    for point in study.points:
        keys = study.keys(point)
        try:
            model = model_file.build(keys, study.folder)
            content = model.to_dict()
            if key := model.FILE_KEY:
                content[key] = digest(content[key])
        except InputError as error:
            if ": no such key." in str(error):
                raise
            cases.append(Case(point, refusal=str(error)))
        else:
            cases.append(Case(point, _name(content), _family(content)))
    if not any(case.name for case in cases):
        raise InputError(f"no case can run. In the first, {cases[0].refusal}")
    return cases


def model_of(study: Study, case: Case) -> Structure:
    return model_file.build(study.keys(case.point), study.folder)


def job_for(study: Study, case: Case) -> Job:
    keys = study.keys(case.point)
    key = model_file.kind_of(keys).FILE_KEY
    if key is None or key not in keys:
        return Job(keys, {})
    path = Path(model_of(study, case).to_dict()[key])
    return Job({**keys, key: path.name}, {path.name: _read(path)})


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {str(error.strerror).lower()}. Check the path.") from None


def _file_digest(path: str) -> str:
    return hashlib.sha256(_read(Path(path))).hexdigest()


def _name(content: dict[str, Any]) -> str:
    """Rounding makes "10 ft" and 120 the same case. A title changes no result."""
    text = json.dumps({**content, "title": "", "version": __version__})
    rounded = json.loads(text, parse_float=lambda number: float(f"{float(number):.11g}"))
    return hashlib.sha256(json.dumps(rounded, sort_keys=True).encode()).hexdigest()[:24]


def _family(content: dict[str, Any]) -> str:
    choices = [value for value in content.get("analysis", {}).values() if isinstance(value, str)]
    return " ".join([*choices, *sorted(content)])
