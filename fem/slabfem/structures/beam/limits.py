"""The codes' limits on a composite beam's detailing, as warnings."""

from itertools import pairwise

from slabfem.structures.beam.description import Beam
from slabfem.structures.beam.rows import Row
from slabfem.units import FORCE, LENGTH

_SLACK = 1 + 1e-6


def code_warnings(beam: Beam, rows: list[Row], degree: float, peak_shear: float) -> list[str]:
    """By AISC 360-22, chapter I, and also by EN 1994-1-1 if that is the stud model."""
    warnings = [*_spacing(beam, rows), *_stud_size(beam), *_connection(beam, degree)]
    capacity = 0.6 * beam.steel.fy_web * beam.steel.shape(beam.system).shear_area
    if peak_shear > capacity:
        warnings.append(
            f"The shear at the plastic moment, {peak_shear:.4g} {beam.system.label(FORCE)}, exceeds the "
            f"web's strength, {capacity:.4g}. Only shell and solid models let the web yield in shear."
        )
    if len(beam.span) > 1:
        warnings.append(
            "The closed forms cover sagging in the span that deflects most, with a uniform section. "
            "The finite elements don't model buckling of the bottom flange over the supports."
        )
    return warnings


def _length(beam: Beam, value: float) -> str:
    return f"{value:.4g} {beam.system.label(LENGTH)}"


def _spacing(beam: Beam, rows: list[Row]) -> list[str]:
    gaps = [right.position - left.position for left, right in pairwise(rows)]
    gaps = [gap for gap in gaps if gap > 1e-6 * beam.length]
    widest = min(8 * beam.slab.thickness, 36 * beam.system.inch)
    closest = (4 if beam.ribs_across else 6) * beam.studs.diameter
    warnings = []
    if max(gaps, default=beam.length) > widest * _SLACK:
        warnings.append(
            f"The stud spacing reaches {_length(beam, max(gaps, default=beam.length))}; "
            f"AISC allows {_length(beam, widest)}."
        )
    if min(gaps, default=closest) * _SLACK < closest:
        warnings.append(
            f"The stud spacing falls to {_length(beam, min(gaps))}; "
            f"AISC asks for at least {_length(beam, closest)}."
        )
    return warnings


def _stud_size(beam: Beam) -> list[str]:
    studs, inch = beam.studs, beam.system.inch
    shortest = max(4 * studs.diameter, beam.deck.height + 1.5 * inch if beam.deck else 0.0)
    thickest = 2.5 * beam.steel.shape(beam.system).flange_thickness
    warnings = []
    if studs.height * _SLACK < shortest:
        warnings.append(f"AISC asks for studs at least {_length(beam, shortest)} tall here.")
    if studs.diameter > thickest * _SLACK and max(studs.per_row) > 1:
        warnings.append(
            f"AISC limits studs that are not over the web to a diameter of {_length(beam, thickest)}."
        )
    if beam.deck and beam.deck.height > 3 * inch * 1.06:
        warnings.append("The deck is deeper than 3 in (80 mm), which the stud models don't cover.")
    return warnings


def _connection(beam: Beam, degree: float) -> list[str]:
    least, code = 0.25, "AISC"
    if beam.studs.model == "eurocode-4":
        metres = max(beam.span) / (1000 * beam.system.mm)
        share = 1 - 355 * beam.system.mpa / beam.steel.fy * (0.75 - 0.03 * metres)
        least, code = min(max(share, 0.4), 1.0), "EN 1994-1-1"
    if degree * _SLACK >= least:
        return []
    return [
        f"The degree of connection is {degree:.0%}, under the {least:.0%} of {code}. "
        "The studs may fail before the plastic moment is reached."
    ]
