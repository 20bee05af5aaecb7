"""Laws built from other laws: layered shells, fibre beams, smeared ribs, springs side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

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

    @property
    def stiffness(self) -> Array:
        spread = np.swapaxes(self.projection, 1, 2) @ self.law.stiffness @ self.projection
        return np.tensordot(self.weights, spread, axes=1)


def acting_on(law: Law, strains: Sequence[int], size: int) -> Part:
    """A part that feels only the listed `strains` of a section that has `size` of them."""
    return Part(law, np.eye(size)[None, list(strains)], np.ones(1))


def combine(*parts: Part) -> Law:
    """The law of parts that deform together. It is plainly elastic if they all are."""
    section = Section(parts)
    return section if section.nonlinear_parts else Elastic(section.stiffness)


class Section:
    """Parts in parallel. The state is the response of each nonlinear part, fibre by fibre."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.stiffness: Array = np.sum([part.stiffness for part in parts], axis=0)
        self.nonlinear_parts = [part for part in parts if not isinstance(part.law, Elastic)]
        self._elastic = np.zeros_like(self.stiffness)
        for part in parts:
            if isinstance(part.law, Elastic):
                self._elastic += part.stiffness

    def initial_state(self, extents: Array) -> list[Response]:
        responses = []
        for part in self.nonlinear_parts:
            fibres, strains, _ = part.projection.shape
            state = part.law.initial_state(np.repeat(extents, fibres, axis=0))
            responses.append(part.law.respond(np.zeros((len(extents) * fibres, strains)), state))
        return responses

    def respond(self, strain: Array, state: list[Response]) -> Response:
        same_shape = np.zeros(len(strain), dtype=np.int64)
        operators = [
            Operator(part.projection[None], part.weights[None], same_shape)
            for part in self.nonlinear_parts
        ]
        stress = strain @ self._elastic
        responses = []
        for part, operator, committed in zip(self.nonlinear_parts, operators, state, strict=True):
            responses.append(part.law.respond(operator.strain(strain), committed.state))
            stress += operator.integrate(responses[-1].stress)

        def tangent() -> Array:
            total = self._elastic
            for operator, response in zip(operators, responses, strict=True):
                total = total + operator.stiffness(response.tangent())
            return total

        return Response(strain, stress, responses, tangent)
