"""A beam's equations with their numbers, and its assumptions, for the report."""

from slabfem import units as u
from slabfem.structures.beam.closed_form import formulas_for
from slabfem.structures.beam.description import Beam
from slabfem.structures.equation import Equation, Working


def equations(beam: Beam) -> list[Equation]:
    formulas, found = formulas_for(beam), beam.design().closed_form or {}
    section, shape = formulas.section, formulas.shape
    count = formulas.in_shear_span(formulas.critical, lambda _: 1.0)
    work = Working(
        {
            "L": formulas.end - formulas.start,
            "w": beam.slab.width,
            "fc": beam.slab.fc,
            "Fy": beam.steel.fy,
        }
    )
    work.numbers |= {
        "As": shape.area,
        "Is": shape.inertia,
        "ys": shape.centroid,
        "E": beam.steel.modulus,
    }
    work.numbers |= {"Py": section.yield_force, "Ac": sum(strip.area for strip in section.concrete)}
    work.numbers |= {"N": count, "Qn": formulas.stud_force / (count or 1), "h": section.top}
    work.add("Effective width", "AISC 360-22, I3.1a", "be = min(w, L / 4)", section.width, u.LENGTH)
    work.add(
        "Studs in one shear span",
        f"Qn by {beam.studs.model}",
        "Q = N * Qn",
        formulas.stud_force,
        u.FORCE,
    )
    thesis = "Rambo-Roddenberry (2002), Eqs."
    work.add(
        "Force at full connection",
        f"{thesis} 8.1, 8.2",
        "Cf = min(Py, 0.85 * fc * Ac)",
        section.full_force,
        u.FORCE,
    )
    work.add("Degree of connection", "", "p = min(Q / Cf, 1)", formulas.degree, u.RATIO)
    force = min(formulas.stud_force, section.full_force)
    work.add("Force in the slab", f"{thesis} 8.3", "C = min(Q, Cf)", force, u.FORCE)
    if force > 0:
        work.numbers["yc"] = shape.centroid + _lever(
            found["lower_bound_inertia"] - shape.inertia, force / beam.steel.fy, shape.area
        )
        work.numbers["Ms"] = found["moment_strength"] - force * (
            work.numbers["yc"] - shape.centroid
        )
        work.add(
            "Plastic moment",
            f"{thesis} 8.4 to 8.6",
            "Mn = C * (yc - ys) + Ms",
            found["moment_strength"],
            u.MOMENT,
        )
        line = "ILB = Is + (yc - ys)^2 * (C / Fy) * As / (C / Fy + As)"
        work.add(
            "Lower-bound inertia",
            "AISC 360-22, C-I3-1",
            line,
            found["lower_bound_inertia"],
            u.INERTIA,
        )
    axis = section.neutral_axis
    work.numbers |= {
        "y": axis,
        "Ic": section.transformed_inertia
        - shape.inertia
        - shape.area * (axis - shape.centroid) ** 2,
    }
    for name, source, line, key, dimension in (
        (
            "Transformed inertia",
            "",
            "Itr = Is + As * (y - ys)^2 + Ic",
            "transformed_inertia",
            u.INERTIA,
        ),
        (
            "Effective inertia",
            "AISC 360-22, C-I3-3",
            "Ieff = Is + sqrt(p) * (Itr - Is)",
            "effective_inertia",
            u.INERTIA,
        ),
        (
            "Effective section modulus",
            "AISC (1978), 1.11-1",
            "Seff = Is / ys + sqrt(p) * (Itr / y - Is / ys)",
            "effective_section_modulus",
            u.SECTION_MODULUS,
        ),
    ):
        work.add(name, source, line, found[key], dimension)
    work.numbers |= {
        "P": found["service_load"],
        "k": float(formulas.applied.deflection(formulas.midspan)) / work.numbers["L"] ** 3,
    }
    work.add(
        "Deflection in service",
        "",
        "d = k * P * L^3 / (E * Ieff)",
        found["service_deflection"],
        u.LENGTH,
    )
    if found["concrete_stress"]:
        work.numbers["M"] = found["concrete_stress"] / section.concrete_stress(1.0, formulas.degree)
        lever = section.top - found["effective_inertia"] / found["effective_section_modulus"]
        work.numbers["n"] = section.modular_ratio
        work.numbers["s"] = (
            section.concrete_stress(1.0, formulas.degree)
            * section.modular_ratio
            * found["effective_inertia"]
            / lever
        )
        line = "f = M * (h - Ieff / Seff) * s / (n * Ieff)"
        work.add(
            "Concrete stress",
            "Lorenz and Stockwell, Eqs. 1 to 4",
            line,
            found["concrete_stress"],
            u.STRESS,
        )
    return work.equations


def _lever(added_inertia: float, one: float, other: float) -> float:
    """The distance between two areas, from the inertia that it gives them."""
    return float((added_inertia * (1 / one + 1 / other)) ** 0.5)


def assumptions(beam: Beam) -> list[str]:
    law = (
        "are linear springs"
        if beam.studs.stiffness
        else "slip at the interface until their capacity"
    )
    return [
        f"The beam is of {beam.analysis.elements} elements, on a pin and rollers, and is held sideways.",
        f"The studs {law}. The slab does not lift off, and the deck is left out.",
        f"Self-weight is {beam.load.self_weight}. Deflection, slip and strain leave it out.",
        "Creep and shrinkage are left out.",
        "In the equations, heights are above the steel's underside: ys of its centroid, y of the "
        "elastic neutral axis and yc of the slab's force. Ms is the steel's moment about its "
        "centroid, fully plastic while it carries C. "
        "Ic is the compressed concrete's inertia about y, over n, and "
        "s the share of the slab's width that works.",
    ]
