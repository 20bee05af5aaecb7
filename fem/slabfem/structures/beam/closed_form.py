"""The code equations, fed from a beam's description."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from slabfem.design.composite import CompositeSection
from slabfem.design.fasteners import shank_area
from slabfem.design.materials import STEEL_DENSITY_PCF
from slabfem.design.newmark import Newmark
from slabfem.design.statics import UnitLoad
from slabfem.design.studs import useful_capacity
from slabfem.structures.beam.description import Beam
from slabfem.structures.beam.limits import code_warnings
from slabfem.structures.beam.rows import Row, rows
from slabfem.structures.outcome import Design


class Formulas:
    """The beam as a hand calculation sees it, in the span that the load deflects most."""

    def __init__(self, beam: Beam) -> None:
        self.beam, self.rows, self.shape = beam, rows(beam), beam.steel.shape(beam.system)
        self.applied = UnitLoad(beam.supports, beam.load.points or ())
        self.uniform = UnitLoad(beam.supports)
        spans = list(pairwise(beam.supports))
        sags = self.applied.deflection([(start + end) / 2 for start, end in spans])
        self.start, self.end = spans[int(np.argmax(sags >= sags.max() * (1 - 1e-9)))]
        self.midspan = (self.start + self.end) / 2
        self._slack = 1e-6 * beam.length

    @cached_property
    def section(self) -> CompositeSection:
        """The effective width is AISC's: an eighth of the span on each side."""
        beam, deck = self.beam, self.beam.deck
        return CompositeSection(
            self.shape,
            beam.steel.fy,
            beam.steel.fy_web,
            min(beam.slab.width, (self.end - self.start) / 4),
            beam.slab.thickness,
            beam.slab.fc,
            beam.steel.modulus / beam.slab.modulus,
            deck.height if deck else 0.0,
            deck.fill_ratio if deck and not beam.ribs_across else 0.0,
        )

    @cached_property
    def weight(self) -> float:
        """Of the whole beam and slab, or 0 if self-weight is off."""
        beam = self.beam
        if beam.load.self_weight == "none":
            return 0.0
        mean_thickness = beam.cover + (
            beam.deck.height * beam.deck.fill_ratio if beam.deck else 0.0
        )
        steel = self.shape.area * STEEL_DENSITY_PCF * beam.system.pcf
        return (steel + beam.slab.width * mean_thickness * beam.slab.density) * beam.length

    @cached_property
    def _sagging(self) -> tuple[float, float, float]:
        """Where the applied load's sagging starts, peaks and ends. A flat peak counts at midspan."""
        inside = [x for x in self.applied.points if self.start < x < self.end]
        places = np.unique([*np.linspace(self.start, self.end, 401), *inside])
        moments = self.applied.moment(places)
        sagging = places[moments >= -1e-9 * moments.max()]
        peaks = places[moments >= moments.max() * (1 - 1e-9)]
        return sagging[0], peaks[np.argmin(np.abs(peaks - self.midspan))], sagging[-1]

    @property
    def critical(self) -> float:
        return float(self._sagging[1])

    def in_shear_span(self, at: float, per_stud: Callable[[Row], float]) -> float:
        """A sum over the studs between `at` and zero moment, on the side where it is smaller.

        A row right at the section counts half to each side.
        """
        start, _, end = self._sagging
        sums = [0.0, 0.0]
        for row in self.rows:
            if start - self._slack <= row.position <= end + self._slack:
                left = 0.5 if abs(row.position - at) <= self._slack else float(row.position < at)
                sums[0] += left * row.count * per_stud(row)
                sums[1] += (1 - left) * row.count * per_stud(row)
        return min(sums)

    @cached_property
    def stud_force(self) -> float:
        return self.in_shear_span(self.critical, lambda row: row.strength)

    @property
    def degree(self) -> float:
        return min(1.0, self.stud_force / self.section.full_force)

    def dead_moment(self, at: float) -> float:
        return self.weight * float(self.uniform.moment(at))

    @property
    def service_moment(self) -> float:
        """What the composite section carries at `analysis.load`: self-weight too, unless unshored."""
        dead = 0.0 if self.beam.load.self_weight == "unshored" else self.dead_moment(self.critical)
        return max(self.beam.analysis.load) * float(self.applied.moment(self.critical)) + dead

    def load_for(self, moment: float, at: float) -> float:
        """The applied load that brings the moment at `at`, self-weight included, to `moment`."""
        return max(moment - self.dead_moment(at), 0.0) / float(self.applied.moment(at))

    @cached_property
    def peak_load(self) -> float:
        """The least over the section of greatest moment and those under point loads."""
        start, _, end = self._sagging
        places = [self.critical, *(x for x in self.applied.points if start < x < end)]
        forces = [self.in_shear_span(x, lambda row: row.strength) for x in places]
        return min(map(self.load_for, map(self.section.plastic_moment, forces), places))

    @property
    def default_service_load(self) -> float:
        """Half the peak load, or a token one for a beam that can barely carry itself."""
        token = 0.01 * self.section.plastic_moment(0.0) / float(self.applied.moment(self.critical))
        return max(0.5 * self.peak_load, token)

    @property
    def shear_span(self) -> float:
        """The shorter distance from zero moment to the greatest."""
        start, _, end = self._sagging
        loads = np.array([self.critical, *(x for x in self.applied.points if start < x < end)])
        moments = self.applied.moment(loads)
        peaks = loads[moments >= moments.max() * (1 - 1e-9)]
        return float(min(peaks.min() - start, end - peaks.max()))

    @property
    def splitting_force(self) -> float:
        """The tension per length across the slab, if the studs' force spreads each way at 45 degrees."""
        start, _, end = self._sagging
        loads = [x for x in self.applied.points if start < x < end] or [self.critical]
        shear_span = max(min(max(loads) - start, end - min(loads)), (end - start) / 4)
        shear_span = min(shear_span, (end - start) / 2)
        return float(min(self.stud_force, self.section.full_force) / shear_span / 2)

    @property
    def support_shear(self) -> float:
        """The largest shear under a unit applied load."""
        ends = np.array(
            [self.start, self.start + 10 * self._slack, self.end - 10 * self._slack, self.end]
        )
        return float(np.abs(np.diff(self.applied.moment(ends)) / np.diff(ends))[[0, 2]].max())


_latest: list[Formulas] = []


def formulas_for(beam: Beam) -> Formulas:
    """The last beam's are kept, since one run asks for them four times."""
    for formulas in _latest:
        if formulas.beam is beam:
            return formulas
    _latest[:] = [formulas := Formulas(beam)]
    return formulas


def design(beam: Beam) -> Design:
    formulas, load = formulas_for(beam), max(beam.analysis.load)
    section, degree, at = formulas.section, formulas.degree, formulas.critical
    shored = beam.load.self_weight != "unshored"
    dead, unit_moment = formulas.dead_moment(at), float(formulas.applied.moment(at))
    inertia = section.effective_inertia(degree)
    flexure = float(formulas.applied.deflection(formulas.midspan)) / beam.steel.modulus
    simple = len(beam.span) == 1
    covered = len(formulas.rows) * beam.studs.spacing if beam.studs.spacing else beam.length
    per_length = sum(row.count for row in formulas.rows) / covered
    closed_form = {
        "stud_strength": min(row.strength for row in formulas.rows),
        "stud_force": formulas.stud_force,
        "degree_of_connection": degree,
        "moment_strength": section.plastic_moment(formulas.stud_force),
        "peak_load": formulas.peak_load if simple else None,
        "effective_width": section.width,
        "transformed_inertia": section.transformed_inertia,
        "effective_inertia": inertia,
        "lower_bound_inertia": section.lower_bound_inertia(formulas.stud_force),
        "transformed_section_modulus": section.transformed_modulus,
        "effective_section_modulus": section.effective_modulus(degree),
        "allowable_load": section.allowable_moment(degree, dead, shored) / unit_moment
        if simple
        else None,
        "service_load": load,
        "service_deflection": load * flexure / inertia,
        "concrete_stress": section.concrete_stress(formulas.service_moment, degree),
        "useful_capacity": useful_capacity(formulas.rows[0].stud),
        "connector_force": section.full_force / (per_length * formulas.shear_span),
        "stud_stress_range": section.shear_flow(load * formulas.support_shear)
        / (per_length * shank_area(beam.studs.diameter)),
        **_newmark(formulas),
    }
    warnings = code_warnings(
        beam, formulas.rows, degree, formulas.peak_load * formulas.support_shear
    )
    return Design(closed_form, warnings)


def _newmark(formulas: Formulas) -> dict[str, float | None]:
    """At the last load, for one span with linear studs, which are smeared evenly along it."""
    beam, shape = formulas.beam, formulas.shape
    if (
        not beam.studs.stiffness
        or len(beam.span) > 1
        or beam.analysis.type not in ("linear", "static")
    ):
        return {"newmark_deflection": None, "newmark_end_slip": None}
    strips = replace(formulas.section, width=beam.slab.width).concrete
    area = sum(strip.area for strip in strips)
    centroid = sum(strip.area * strip.middle for strip in strips) / area
    inertia = sum(strip.inertia_about(centroid) for strip in strips)
    solution = Newmark(
        beam.length,
        beam.steel.modulus * shape.inertia + beam.slab.modulus * inertia,
        1 / (1 / (beam.steel.modulus * shape.area) + 1 / (beam.slab.modulus * area)),
        centroid - shape.centroid,
        beam.studs.stiffness * sum(row.count for row in formulas.rows) / beam.length,
    )
    load = beam.analysis.load[-1]
    if points := beam.load.points:
        from_each_end = [
            np.mean([solution.point(load, abs(end - x)) for x in points], axis=0)
            for end in (0.0, beam.length)
        ]
        deflection, slip = np.max(from_each_end, axis=0).tolist()
    else:
        deflection, slip = solution.uniform(load)
    return {"newmark_deflection": deflection, "newmark_end_slip": slip}
