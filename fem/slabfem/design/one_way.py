"""The strength of a one-way slab on profiled deck. Heights are measured up from the soffit."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot
from statistics import linear_regression

import numpy as np
from numpy.typing import ArrayLike

from slabfem.arrays import Array
from slabfem.design.materials import root_fc
from slabfem.units import Units

# Near failure Bolluyt's slabs had a compression zone this deep, in inches (section 6.3.2).
_COMPRESSION_ZONE = 1.0


@dataclass(frozen=True)
class Profile:
    """One pitch of a trapezoidal sheet. Each web runs sideways by `run`."""

    height: float
    pitch: float
    bottom_flange: float
    run: float
    thickness: float

    @property
    def top_flange(self) -> float:
        return self.pitch - self.bottom_flange - 2 * self.run

    @property
    def webs(self) -> float:
        """The sloping width of both."""
        return 2 * hypot(self.height, self.run)

    @property
    def developed(self) -> float:
        return self.bottom_flange + self.webs + self.top_flange

    @property
    def area(self) -> float:
        """Per width of slab."""
        return self.developed * self.thickness / self.pitch

    @property
    def centroid(self) -> float:
        return self.height * (self.top_flange + self.webs / 2) / self.developed

    def fill(self, height: float) -> float:
        """The share of the width that is concrete, at a height within the ribs."""
        return (self.bottom_flange + 2 * self.run * height / self.height) / self.pitch

    def upper_moment(self, share: Array) -> Array:
        """The first moment about the soffit, per width, of the top `share` of the area."""
        width = share * self.developed
        in_webs = np.clip(width - self.top_flange, 0.0, self.webs)
        levered = np.minimum(width, self.top_flange) + in_webs * (1 - in_webs / self.webs / 2)
        return levered * self.height * self.thickness / self.pitch


@dataclass(frozen=True)
class CrossSection:
    """A slab of overall `thickness` on its deck."""

    width: float
    thickness: float
    fc: float
    profile: Profile
    fy: float
    units: Units

    @property
    def steel_area(self) -> float:
        return self.profile.area * self.width

    @property
    def effective_depth(self) -> float:
        return self.thickness - self.profile.centroid

    @property
    def full_force(self) -> float:
        """The force between deck and concrete at which the deck yields or the cover crushes."""
        cover = self.thickness - self.profile.height
        return min(self.steel_area * self.fy, 0.85 * self.fc * self.width * cover)

    def moment(self, force: ArrayLike = np.inf) -> Array:
        """The plastic moment when the interface can carry `force`. The concrete has a block of
        0.85 f'c, and the deck bends with whatever strength the tension leaves it."""
        tension = np.minimum(force, self.full_force)
        block = tension / (0.85 * self.fc * self.width)
        compressed = self.profile.upper_moment((1 - tension / (self.steel_area * self.fy)) / 2)
        in_deck = 2 * compressed * self.width - self.steel_area * self.profile.centroid
        return tension * (self.thickness - block / 2) + self.fy * in_deck


@dataclass(frozen=True)
class ShearBond:
    """V / (b d sqrt(f'c)) = slope rho d / (sqrt(f'c) L') + intercept (Bolluyt, Eqs. 6-2 and 6-3).

    Stresses are in psi there, so the slope is a stress and the intercept is a plain number. The same
    line is V / (b d) = m As / (b L') + k, with m the slope and k the intercept times sqrt(f'c).
    """

    slope: float
    intercept: float

    def k(self, section: CrossSection) -> float:
        return self.intercept * root_fc(section.fc, section.units)

    def shear(self, section: CrossSection, shear_span: float) -> float:
        stress = self.slope * section.profile.area / shear_span + self.k(section)
        return stress * section.width * section.effective_depth

    @classmethod
    def fitted(cls, tests: Sequence[tuple[CrossSection, float, float]]) -> "ShearBond":
        """To tests given as (section, shear span, end shear at failure)."""
        x, y = [], []
        for section, shear_span, shear in tests:
            root = root_fc(section.fc, section.units)
            x.append(section.profile.area / shear_span / root)
            y.append(shear / (section.width * section.effective_depth * root))
        return cls(*linear_regression(x, y))


def stud_load(anchorage: float, thickness: float, shear_span: float, units: Units) -> float:
    """What the studs' force at each end adds to two line loads (Bolluyt, Eq. 6-5).

    His 20 Cst / L' is this for two studs of force Cst in a slab 5.5 in thick.
    """
    arm = thickness - min(_COMPRESSION_ZONE * units.inch, thickness / 2) / 2
    return 2 * anchorage * arm / shear_span


def tearing_strength(diameter: float, end_distance: float, sheet: float, stress: float) -> float:
    """k d t f, for a sheet that bears on a stud welded through it (EN 1994-1-1, 9.7.4).

    The weld collar d is 1.1 diameters, and k = 1 + end distance / d, at most 6.
    """
    collar = 1.1 * diameter
    return min(1 + end_distance / collar, 6.0) * collar * sheet * stress
