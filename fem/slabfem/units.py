"""Unit systems, and quantities typed as text such as "4000 psi".

A model keeps all its numbers in one consistent system. An empirical formula gets its built-in units
from that system: `57_000 * sqrt(fc / units.psi) * units.psi`.
"""

import re
from dataclasses import dataclass
from itertools import product

from slabfem.errors import InputError, suggest


@dataclass(frozen=True)
class Dimension:
    """Powers of force and length, and the units that people usually type."""

    name: str
    force: int
    length: int
    usual: tuple[str, ...] = ()


RATIO = Dimension("plain number", 0, 0)
LENGTH = Dimension("length", 0, 1, ("in", "ft", "mm", "m"))
AREA = Dimension("area", 0, 2, ("in2", "mm2"))
SECTION_MODULUS = Dimension("section modulus", 0, 3, ("in3", "mm3"))
INERTIA = Dimension("second moment of area", 0, 4, ("in4", "mm4"))
FORCE = Dimension("force", 1, 0, ("kip", "kN", "lb", "N"))
MOMENT = Dimension("moment", 1, 1, ("kip-in", "kip-ft", "kN-m"))
LINE_FORCE = Dimension("force per length", 1, -1, ("kip/in", "kip/ft", "kN/m"))
STRESS = Dimension("stress", 1, -2, ("psi", "ksi", "MPa", "GPa", "psf", "kPa"))
LINE_STIFFNESS = Dimension("stiffness per length", 1, -2, ("kip/in/in", "N/mm/mm"))
DENSITY = Dimension("weight per volume", 1, -3, ("pcf", "kg/m3", "kN/m3"))

_NEWTONS_PER_KIP = 4448.2216152605


@dataclass(frozen=True)
class Units:
    """A consistent system. `kip` and `inch` are those two units, measured in this system's."""

    name: str
    kip: float
    inch: float
    stress_label: str

    @property
    def ksi(self) -> float:
        return self.scale(STRESS)

    @property
    def psi(self) -> float:
        return self.ksi / 1000

    @property
    def pcf(self) -> float:
        return self.scale(DENSITY) / 1000 / 12**3

    @property
    def mm(self) -> float:
        return self.inch / 25.4

    @property
    def mpa(self) -> float:
        return self.kip / _NEWTONS_PER_KIP / self.mm**2

    def scale(self, dimension: Dimension) -> float:
        """The kip-and-inch unit of `dimension`, measured in this system."""
        return self.kip**dimension.force * self.inch**dimension.length

    def label(self, dimension: Dimension) -> str:
        if dimension is STRESS:
            return self.stress_label
        force, length = self.name.split("-")
        power = abs(dimension.length)
        lengths = "" if power == 0 else length + (str(power) if power > 1 else "")
        if not dimension.force:
            return lengths
        return force + ("" if not lengths else ("-" if dimension.length > 0 else "/") + lengths)


KIP_IN = Units("kip-in", 1.0, 1.0, "ksi")
SYSTEMS = {
    system.name: system
    for system in (
        KIP_IN,
        Units("N-mm", _NEWTONS_PER_KIP, 25.4, "MPa"),
        Units("kN-m", _NEWTONS_PER_KIP / 1000, 0.0254, "kPa"),
    )
}

_FORCES = {"kip": 4448.2216152605, "lb": 4.4482216152605, "N": 1.0, "kN": 1e3, "MN": 1e6}
_FORCES |= {"kgf": 9.80665, "tonf": 9806.65, "Ton": 9806.65}
_LENGTHS = {"in": 25.4, "ft": 304.8, "mm": 1.0, "cm": 10.0, "m": 1e3}


def named(force: str, length: str) -> Units | None:
    """The system of any two common units, in any letter case."""
    for (one, newtons), (other, millimetres) in product(_FORCES.items(), _LENGTHS.items()):
        if (one.lower(), other) == (force.lower(), length.lower()):
            made = Units(
                f"{one}-{other}", _NEWTONS_PER_KIP / newtons, 25.4 / millimetres, f"{one}/{other}2"
            )
            return SYSTEMS.get(made.name, made)
    return None


_LB, _N, _MM = 1e-3, 1 / _NEWTONS_PER_KIP, 1 / 25.4
_M = 1000 * _MM
# Each unit's size in kips and inches, and its powers of force and length. The names are in lower case,
# as typed units are compared. A mass stands for its weight on earth. A units library would take a third
# of a second to load, so one only checks this table, in the tests.
_UNITS = {
    name: (size, *powers)
    for powers, sizes in {
        (0, 1): {"in inch inches": 1.0, "ft foot feet": 12.0, "mm": _MM, "cm": 10 * _MM, "m": _M},
        (1, 0): {
            **{"kip k kips": 1.0, "lb lbf lbs": _LB, "n": _N, "kn": 1e3 * _N, "mn": 1e6 * _N},
            **{"kg kgf": 9.80665 * _N, "t tonne tonf": 9806.65 * _N},
        },
        (1, 1): {"nm": _N * _M, "nmm": _N * _MM, "knm": 1e3 * _N * _M},
        (1, -1): {"klf": 1 / 12, "plf": _LB / 12},
        (1, -2): {
            **{"ksi": 1.0, "psi": _LB, "ksf": 1 / 144, "psf": _LB / 144},
            **{f"{prefix}pa": 1e3**i * _N / _M**2 for i, prefix in enumerate(("", "k", "m", "g"))},
        },
        (1, -3): {"kcf": 1 / 1728, "pcf": _LB / 1728},
    }.items()
    for names, size in sizes.items()
    for name in names.split()
}
_NUMBER = r"(?:(?:\d+[ -])?\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)"
_QUANTITY = re.compile(rf"([-+]?)({_NUMBER})\s*(.*)")
_FEET_AND_INCHES = re.compile(rf"([-+]?)({_NUMBER})\s*(?:'|ft)\s*-?\s*({_NUMBER})\s*(?:\"|''|in)")
_FACTOR = re.compile(r"\s*([-*./]?)\s*([a-z]+)(?:\^|\*\*)?(-?[1-4])?")
_TYPOGRAPHY = str.maketrans("\u2019\u2032\u201d\u2033\u00b7\u2212\u00b2\u00b3\u2074", "''\"\"*-234")


def parse(text: str, dimension: Dimension, units: Units) -> float:
    """The value of `text` in `units`. A number with no unit is in `units` already."""
    typed = " ".join(text.translate(_TYPOGRAPHY).lower().split())
    if "," in typed:
        raise InputError(
            f'the comma in "{text}" could mark decimals or thousands. '
            "Use a decimal point, and no separator."
        )
    if match := _FEET_AND_INCHES.fullmatch(typed):
        sign, value, unit = match[1], 12 * _number(match[2]) + _number(match[3]), "in"
    elif len(typed) < 100 and (match := _QUANTITY.fullmatch(typed)):
        sign, value, unit = match[1], _number(match[2]), match[3]
    else:
        raise InputError(f'"{text}" is not a {dimension.name}. {_example(dimension)}')
    if unit:
        value *= _in_kips_and_inches(unit, text, dimension) * units.scale(dimension)
    return -value if sign == "-" else value


def _number(text: str) -> float:
    if "/" not in text:
        return float(text)
    *whole, numerator, denominator = (float(part) for part in re.split("[ /-]", text))
    if denominator == 0:
        raise InputError(f'"{text}" divides by zero. Correct the fraction.')
    return sum(whole) + numerator / denominator


def _in_kips_and_inches(unit: str, text: str, dimension: Dimension) -> float:
    unit = unit.replace("''", "in").replace('"', "in").replace("'", "ft").removesuffix(".")
    if _FACTOR.sub("", unit):
        raise InputError(f'the unit of "{text}" cannot be read. {_example(dimension)}')
    total, forces, lengths = 1.0, 0, 0
    for operator, name, typed_power in _FACTOR.findall(unit):
        if name not in _UNITS:
            raise InputError(f'"{name}" is not a known unit. {suggest(name, dimension.usual)}')
        size, force, length = _UNITS[name]
        power = int(typed_power or 1) * (-1 if operator == "/" else 1)
        total, forces, lengths = (
            total * size**power,
            forces + force * power,
            lengths + length * power,
        )
    if (forces, lengths) != (dimension.force, dimension.length):
        raise InputError(f'"{text}" is not a {dimension.name}. {_example(dimension)}')
    return total


def _example(dimension: Dimension) -> str:
    if not dimension.usual:
        return "Give a number with no unit."
    return f"Give a number, alone or with a unit such as {', '.join(dimension.usual)}."
