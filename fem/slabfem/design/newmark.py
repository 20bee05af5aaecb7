"""Newmark, Siess and Viest's (1951) exact solution for a simple span with a linear connection."""

from dataclasses import dataclass
from math import exp, expm1, sqrt, tanh


@dataclass(frozen=True)
class Newmark:
    """Two elastic layers of equal curvature, `lever` apart, with no shear deformation.

    `bending` is EI0 = Es Is + Ec Ic, `axial` is EA from 1/EA = 1/Es As + 1/Ec Ac, and `connection`
    is the stiffness per length. The methods return the midspan deflection and the left end's slip.
    """

    span: float
    bending: float
    axial: float
    lever: float
    connection: float

    @property
    def full_bending(self) -> float:
        return self.bending + self.axial * self.lever**2

    @property
    def _alpha(self) -> float:
        return sqrt(self.connection * self.full_bending / (self.axial * self.bending))

    def uniform(self, total: float) -> tuple[float, float]:
        alpha, half = self._alpha, self._alpha * self.span / 2
        load, sech = total / self.span, 2 * exp(-half) / (1 + exp(-2 * half))
        return self._combine(
            5 * load * self.span**4 / 384,
            load * (sech - 1 + half**2 / 2) / alpha**2,
            load * (half - tanh(half)) / alpha,
        )

    def point(self, force: float, position: float) -> tuple[float, float]:
        alpha, span = self._alpha, self.span
        near = min(position, span - position)
        # sinh(a c) / (2 cosh(a L / 2)) and sinh(a (L - c)) / sinh(a L), safe from overflow.
        at_midspan = -expm1(-2 * alpha * near) * exp(alpha * (near - span / 2))
        at_midspan /= 2 * (1 + exp(-alpha * span))
        at_end = exp(-alpha * position) * expm1(-2 * alpha * (span - position))
        at_end /= expm1(-2 * alpha * span)
        return self._combine(
            force * near * (3 * span**2 - 4 * near**2) / 48,
            force * (near / 2 - at_midspan / alpha),
            force * (1 - position / span - at_end),
        )

    def _combine(self, flexure: float, moment: float, shear: float) -> tuple[float, float]:
        """From EI times the rigid deflection, and the moment and shear less their local terms."""
        softness = (self.full_bending / self.bending - 1) / self._alpha**2
        slip = self.lever * shear / (self._alpha**2 * self.bending)
        return (flexure + softness * moment) / self.full_bending, slip
