"""The solver's model: nodes, blocks of elements, supports and constraints."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from slabfem.arrays import Array, Indices
from slabfem.elements.connector import Connector
from slabfem.elements.element import ALL_DIRECTIONS, Element, rigid_arms
from slabfem.materials.elastic import Elastic
from slabfem.materials.law import Law


@dataclass(frozen=True)
class Block:
    """All the elements of one type and one law. `nodes` is (elements, nodes per element)."""

    element: Element
    nodes: Indices
    law: Law

    @cached_property
    def dofs(self) -> Indices:
        """Each element's rows in the flattened (nodes, 6) array of displacements."""
        dofs = 6 * self.nodes[:, :, None] + np.array(self.element.directions)
        return dofs.reshape(len(self.nodes), -1)


@dataclass(frozen=True)
class Constraint:
    """u[dependents[i]] = sum of factors[i] * u[sources[i]], in flattened dofs."""

    dependents: Indices
    sources: Indices
    factors: Array


@dataclass(frozen=True, eq=False)
class Load:
    """A pattern that the analysis scales: nodal `forces` and `imposed` displacements of fixed
    directions, both (nodes, 6)."""

    forces: Array
    imposed: Array | None = None


@dataclass
class Model:
    """Every node has six directions; those that no element uses drop out by themselves."""

    points: Array = field(default_factory=lambda: np.empty((0, 3)))
    blocks: dict[str, Block] = field(default_factory=dict)
    fixed: list[Indices] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)

    def add_nodes(self, points: ArrayLike) -> Indices:
        first = len(self.points)
        self.points = np.vstack([self.points, np.asarray(points, dtype=float)])
        return np.arange(first, len(self.points))

    def add(self, name: str, element: Element, nodes: ArrayLike, law: Law) -> None:
        if name in self.blocks:
            raise ValueError(f"the model already has a block named {name!r}")
        self.blocks[name] = Block(element, np.ascontiguousarray(nodes, dtype=np.int64), law)

    def connect(self, name: str, connector: Connector, law: Law) -> None:
        self.add(name, connector, connector.nodes, law)

    def fix(self, nodes: ArrayLike, directions: Sequence[int] = ALL_DIRECTIONS) -> None:
        self.fixed.append(_dofs(nodes, directions))

    def tie(self, followers: ArrayLike, leaders: ArrayLike, directions: Sequence[int]) -> None:
        """Make each follower move as its leader does in the given directions."""
        dependents = _dofs(followers, directions)
        sources = _dofs(np.broadcast_to(leaders, np.shape(followers)), directions)[:, None]
        self.constraints.append(Constraint(dependents, sources, np.ones(sources.shape)))

    def link(
        self, followers: ArrayLike, leaders: ArrayLike, directions: Sequence[int] = ALL_DIRECTIONS
    ) -> None:
        """Join each follower to its leader by a rigid arm, in the given directions."""
        following = np.atleast_1d(np.asarray(followers))
        leading = np.broadcast_to(leaders, following.shape)
        factors = rigid_arms(self.points[following] - self.points[leading])[:, list(directions)]
        sources = _dofs(np.repeat(leading, len(directions)), ALL_DIRECTIONS).reshape(-1, 6)
        dependents = _dofs(following, directions)
        self.constraints.append(Constraint(dependents, sources, factors.reshape(-1, 6)))

    def fix_mean(self, nodes: Indices, weights: Array, direction: int) -> None:
        """Hold a weighted mean of the nodes' movement, which shares the reaction out among them."""
        dofs = _dofs(nodes, [direction])
        if len(dofs) == 1:
            self.fixed.append(dofs)
        else:
            self.constraints.append(
                Constraint(dofs[:1], dofs[None, 1:], -weights[None, 1:] / weights[0])
            )

    def zeros(self) -> Array:
        """A (nodes, 6) array to fill with forces or displacements."""
        return np.zeros((len(self.points), 6))

    def linearised(self) -> "Model":
        """The same model with every law held at its initial stiffness."""
        blocks = {
            name: replace(block, law=Elastic(block.law.stiffness))
            for name, block in self.blocks.items()
        }
        return replace(self, blocks=blocks)


def _dofs(nodes: ArrayLike, directions: Sequence[int]) -> Indices:
    column = np.asarray(nodes, dtype=np.int64).reshape(-1, 1)
    return (6 * column + np.array(directions, dtype=np.int64)).ravel()
