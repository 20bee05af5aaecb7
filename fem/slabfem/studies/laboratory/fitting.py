"""Reads a laboratory's file, and fits whatever its table allows."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

from slabfem import units as u
from slabfem.errors import InputError, naming, suggest
from slabfem.structures.slab.description import OneWaySlab
from slabfem.structures.structure import Structure
from slabfem.studies.laboratory import pushout_results, records, sheet, slab_tests
from slabfem.studies.laboratory.connector_laws import LAWS
from slabfem.studies.laboratory.report import Report


def fit(
    path: str | PathLike[str],
    *,
    units: str | None = None,
    studs: int | None = None,
    length: float | str | None = None,
    area: float | str | None = None,
    direction: str | None = None,
    law: str | None = None,
    model: Structure | None = None,
    interface: bool = False,
    status: Callable[[str], None] = lambda _: None,
) -> Report:
    """Reduce load-slip records, push-out results or slab tests. The options are `slabfem fit`'s."""
    system = _system(units, model)
    if sum(option is not None for option in (studs, length, area)) > 1:
        raise InputError("--studs, --length and --area each share out the load. Give one of them.")
    if studs is not None and studs < 1:
        raise InputError("--studs: give the number of studs in one specimen, 1 or more.")
    if law is not None and law not in LAWS:
        raise InputError(f'--law: "{law}" is not a law. {suggest(law, LAWS)}')
    way = direction and pushout_results.direction_of(direction, "--direction")
    given = records.Specimen(
        studs,
        _size("--length", length, u.LENGTH, system),
        _size("--area", area, u.AREA, system),
        way,
    )
    sheets = sheet.read(Path(path), system)
    if sheets[0].kind == "slabs":
        if not isinstance(model, OneWaySlab):
            raise InputError(
                f"{path}: slab tests need their deck and concrete. Give --model with a slab file; "
                "`slabfem new slab` writes one."
            )
        return slab_tests.reduce(sheets, model, interface, status)
    if interface:
        raise InputError(f"{path}: --interface is for slab tests. For a record, give --area.")
    if sheets[0].kind == "pushouts":
        return pushout_results.reduce(sheets, given.length, way)
    return records.reduce(sheets, given, law)


def _system(name: str | None, model: Structure | None) -> u.Units:
    systems = {key.lower(): system for key, system in u.SYSTEMS.items()}
    if name is None:
        return model.system if model else u.KIP_IN
    if name.lower() not in systems:
        raise InputError(f'--units: "{name}" is not a system. {suggest(name, u.SYSTEMS)}')
    if model and model.system is not systems[name.lower()]:
        raise InputError(f"--units: the model is in {model.units}. Leave --units out.")
    return systems[name.lower()]


def _size(
    option: str, given: float | str | None, kind: u.Dimension, units: u.Units
) -> float | None:
    if given is None:
        return None
    with naming(option):
        value = u.parse(str(given), kind, units)
        if not 0 < value < 1e12:
            raise InputError(f"give a positive {kind.name}.")
    return value
