"""Laws built from other laws: layered shells, fibre beams, smeared ribs, springs side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from slabfem.arrays import Array
from slabfem.materials.elastic import Elastic
from slabfem.materials.law import Law, Response
from slabfem.materials.operator import Operator


@dataclass(frozen=True)
class Part:
    """Fibres or layers of one law.

    `projection` (fibres, law's strains, section's strains) gives each fibre's strain, and
    `weights` (fibres) its area, thickness or share of the volume.
    """

    law: Law
    projection: Array
    weights: Array

    @cached_property
    def stiffness(self) -> Array:
        size = self.projection.shape[2]
        stresses = self.weights[:, None, None] * (self.law.stiffness @ self.projection)
        return self.projection.reshape(-1, size).T @ stresses.reshape(-1, size)


def through_depth(bottom: float, top: float, count: int) -> tuple[Array, Array]:
    """Heights and thicknesses of `count` fibres or layers.

    One or two are Gauss points. More are Lobatto points, which include both faces.
    """
    positions, weights = _rule(count)
    return (bottom + top) / 2 + positions * (top - bottom) / 2, weights * (top - bottom) / 2


@cache
def _rule(count: int) -> tuple[Array, Array]:
    if count <= 2:
        return np.polynomial.legendre.leggauss(count)
    legendre = np.polynomial.Legendre.basis(count - 1)
    positions = np.concatenate([[-1.0], legendre.deriv().roots(), [1.0]])
    return positions, 2 / (count * (count - 1) * legendre(positions) ** 2)


def acting_on(law: Law, strains: Sequence[int], size: int) -> Part:
    """A part that feels only the listed `strains` of a section that has `size` of them."""
    return Part(law, np.eye(size)[None, list(strains)], np.ones(1))


def points_of(law: Law, response: Response) -> list[tuple[Law, Response]]:
    """`law`, or for a section its nonlinear parts' laws, each with its own response.

    A part's response has its fibres one after another for each of the section's points.
    """
    if not isinstance(law, Section):
        return [(law, response)]
    pairs = zip(law.nonlinear_parts, response.state, strict=True)
    return [found for part, own in pairs for found in points_of(part.law, own)]


def combine(*parts: Part) -> Law:
    """The law of parts that deform together. It is plainly elastic if they all are."""
    section = Section(parts)
    return section if section.nonlinear_parts else Elastic(section.stiffness)


def _without_noise(stiffness: Array) -> Array:
    """Round-off must not couple stretching and bending in a symmetric section. Kept apart, they take a
    quarter of the work to factorise."""
    scales = np.sqrt(np.abs(np.diag(stiffness)))
    return np.where(np.abs(stiffness) > 1e-14 * np.outer(scales, scales), stiffness, 0.0)


class Section:
    """Parts in parallel. The state is the response of each nonlinear part, fibre by fibre."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = parts
        self.stiffness = _without_noise(np.sum([part.stiffness for part in parts], axis=0))
        self.nonlinear_parts = [part for part in parts if not isinstance(part.law, Elastic)]
        self._operators_by_count: dict[int, list[Operator]] = {}
        self.elastic = np.zeros_like(self.stiffness)
        for part in parts:
            if isinstance(part.law, Elastic):
                self.elastic += part.stiffness

    def _operators(self, points: int) -> list[Operator]:
        if points not in self._operators_by_count:
            same_shape = np.zeros(points, dtype=np.int64)
            self._operators_by_count[points] = [
                Operator(part.projection[None], part.weights[None], same_shape)
                for part in self.nonlinear_parts
            ]
        return self._operators_by_count[points]

    def initial_state(self, extents: Array) -> list[Response]:
        responses = []
        for part in self.nonlinear_parts:
            fibres, strains, _ = part.projection.shape
            state = part.law.initial_state(np.repeat(extents, fibres, axis=0))
            responses.append(part.law.respond(np.zeros((len(extents) * fibres, strains)), state))
        return responses

    def respond(self, strain: Array, state: list[Response]) -> Response:
        operators = self._operators(len(strain))
        stress = strain @ self.elastic
        responses = []
        for part, operator, committed in zip(self.nonlinear_parts, operators, state, strict=True):
            responses.append(part.law.respond(operator.strain(strain), committed.state))
            stress += operator.integrate(responses[-1].stress)

        def tangent() -> Array:
            total = self.elastic
            for operator, response in zip(operators, responses, strict=True):
                total = total + operator.stiffness(response.tangent())
            return total

        return Response(strain, stress, responses, tangent)
