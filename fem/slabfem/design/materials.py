"""Code values for the properties of concrete and steel."""

from math import sqrt

from slabfem.units import Units

STEEL_MODULUS_KSI = 29_000.0
STEEL_POISSON = 0.3
STEEL_DENSITY_PCF = 490.0
CONCRETE_POISSON = 0.2
NORMAL_WEIGHT_PCF = 145.0


def concrete_modulus(fc: float, density: float | None, units: Units) -> float:
    """ACI 318: 33 w^1.5 sqrt(f'c) in psi and pcf, or 57,000 sqrt(f'c) if no density is given."""
    coefficient = 57_000 if density is None else 33 * (density / units.pcf) ** 1.5
    return coefficient * root_fc(fc, units)


def root_fc(fc: float, units: Units) -> float:
    """ACI's sqrt(f'c): the root is taken in psi, and the result is a stress."""
    return sqrt(fc / units.psi) * units.psi


def modulus_of_rupture(fc: float, units: Units) -> float:
    """ACI 318: 7.5 sqrt(f'c)."""
    return 7.5 * root_fc(fc, units)


def tensile_strength(fc: float, density: float, units: Units) -> float:
    """EN 1992-1-1: 0.30 f'c^(2/3) in MPa, reduced for lightweight concrete."""
    return 0.30 * (fc / units.mpa) ** (2 / 3) * units.mpa * lightweight_factor(density, units)


def fracture_energy(fc: float, density: float, units: Units) -> float:
    """fib Model Code 2010: 73 f'c^0.18 N/m, with f'c in MPa. Lightweight concrete cracks through its
    aggregate, so it takes the same reduction as the tensile strength, squared."""
    per_area = units.mpa * units.mm
    return 0.073 * (fc / units.mpa) ** 0.18 * per_area * lightweight_factor(density, units) ** 2


def crushing_energy(fc: float, density: float, units: Units) -> float:
    """Nakamura and Higai (2001): 8.8 sqrt(f'c) N/mm, with f'c in MPa, reduced as for cracking."""
    per_area = units.mpa * units.mm
    return 8.8 * sqrt(fc / units.mpa) * per_area * lightweight_factor(density, units) ** 2


def peak_strain(fc: float, modulus: float, units: Units) -> float:
    """EN 1992-1-1: 0.0007 f'c^0.31 in MPa, and at least a third more than the elastic strain, which
    governs for lightweight and strong concrete."""
    return max(0.0007 * (fc / units.mpa) ** 0.31, 4 / 3 * fc / modulus)


def lightweight_factor(density: float, units: Units) -> float:
    """EN 1992-1-1, Eq. 11.1: 0.40 + 0.60 rho / 2200 kg/m3, at most 1."""
    return min(1.0, 0.40 + 0.60 * density / (137.34 * units.pcf))
