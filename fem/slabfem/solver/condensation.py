"""Newton's method on the springs alone, for a large elastic model with a few nonlinear ones.

The first factorisation is kept. What the springs' forces lack of their initial stiffness acts on it as
a load, and only those few forces are iterated on, with a small dense flexibility.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from slabfem.arrays import Array
from slabfem.materials.law import Response
from slabfem.solver.balance import reduced
from slabfem.solver.system import System

_ITERATIONS = 40
_MOST_ENTRIES = 20_000_000
# Of a step's load: what is too small to solve for, and what is too small to keep as a new pattern.
_UNSOLVED_SHARE, _NEW_SHARE = 1e-7, 1e-4
_KEPT_LOADS = 8


def condensed(system: System) -> "Condensed | None":
    """None unless it would save time."""
    laws, operators = system.model.blocks, system.operators
    count = sum(
        len(laws[n].nodes) * operators[n].matrices[0, :, :, 0].size for n in system.nonlinear
    )
    unknowns = len(system.dofs.free)
    worthwhile = 0 < count**2 < 3 * unknowns and 1000 < unknowns < _MOST_ENTRIES / count
    return Condensed(system) if worthwhile else None


def _strain_rows(system: System, name: str) -> list[Array]:
    """From the unknowns to each of a block's strains. `System.measures` would import scipy.sparse."""
    operator, size = system.operators[name], 6 * len(system.model.points)
    return [
        reduced(system.layout, np.bincount(dofs, row, size).astype(float))
        for dofs, shape in zip(system.model.blocks[name].dofs, operator.shapes, strict=True)
        for row in operator.matrices[shape].reshape(-1, len(dofs))
    ]


class Condensed:
    def __init__(self, system: System) -> None:
        self._system = system
        rows = [_strain_rows(system, name) for name in system.nonlinear]
        strains, operators = np.vstack(rows), (system.operators[name] for name in system.nonlinear)
        self._felt = np.flatnonzero(strains.any(axis=0))
        self._shares = strains[:, self._felt]
        self._weights = [one.weights[one.shapes].reshape(-1, 1) for one in operators]
        self._loads, scales = np.linalg.qr(strains.T)
        self._answers = np.column_stack([system.solve(load.copy()) for load in self._loads.T])
        self._shapes = self._answers @ scales
        self._flexibility = self._strains(self._shapes)
        self._splits = np.cumsum([len(own) for own in rows])[:-1]

    def correction(
        self,
        responses: Mapping[str, Response],
        states: Mapping[str, Any],
        residual: Array,
        pattern: Array | None,
    ) -> Array:
        """The change of the unknowns that removes `residual`. With a `pattern`, that load's factor is
        free, and its displacement stays as it is."""
        system, flexibility = self._system, self._flexibility
        change = self._solve(residual)
        if pattern is not None:
            shape = self._solve(pattern)
            share, slips = shape / (pattern @ shape), self._strains(shape)
            change -= share * (pattern @ change)
            flexibility = flexibility - np.outer(slips, self._strains(share))
        start = np.concatenate([responses[name].strain.ravel() for name in system.nonlinear])
        lacking, _ = self._lacking(start, states)
        linear, forces = start + self._strains(change), np.zeros(len(start))

        def imbalance(trial: Array) -> tuple[Array, list[Response]]:
            now, answers = self._lacking(linear - flexibility @ trial, states)
            return trial + lacking - now, answers

        error, answers = imbalance(forces)
        for _ in range(_ITERATIONS):
            if np.abs(error).max() <= 1e-8 * np.abs(lacking + forces).max():
                break
            step = -np.linalg.solve(self._jacobian(answers, flexibility), error)
            movement, length = flexibility @ step, 1.0
            first = -movement @ error
            # Halve the step while it overshoots the least energy along its line.
            while True:
                error, answers = imbalance(forces + length * step)
                if movement @ error <= 0.6 * first or length < 1e-3:
                    break
                length /= 2
            forces += length * step
        change -= self._shapes @ forces
        return change if pattern is None else change - share * (pattern @ change)

    def _strains(self, unknowns: Array) -> Array:
        return self._shares @ unknowns[self._felt]

    def _solve(self, load: Array) -> Array:
        """With the initial stiffness. Each step's load is a mix of the springs' forces and of earlier
        loads, so the answers to an orthonormal set of those are kept, and mixed in the same way."""
        shares = load @ self._loads
        answer, rest = self._answers @ shares, load - self._loads @ shares
        size = np.linalg.norm(rest)
        if size <= _UNSOLVED_SHARE * np.linalg.norm(load):
            return answer
        self._system.refactorise(None)
        solved = self._system.solve(rest)
        if (
            size > _NEW_SHARE * np.linalg.norm(load)
            and len(shares) < len(self._flexibility) + _KEPT_LOADS
        ):
            self._loads = np.column_stack([self._loads, rest / size])
            self._answers = np.column_stack([self._answers, solved / size])
        return answer + solved

    def _lacking(self, strains: Array, states: Mapping[str, Any]) -> tuple[Array, list[Response]]:
        """The springs' forces less those of their initial stiffness, and their responses."""
        forces, answers = [], []
        pieces = zip(
            self._system.nonlinear, np.split(strains, self._splits), self._weights, strict=True
        )
        for name, flat, weights in pieces:
            law, strain = self._system.model.blocks[name].law, flat.reshape(len(weights), -1)
            answers.append(law.respond(strain, states[name]))
            forces.append((weights * (answers[-1].stress - strain @ law.stiffness)).ravel())
        return np.concatenate(forces), answers

    def _jacobian(self, answers: list[Response], flexibility: Array) -> Array:
        rows = []
        pieces = zip(
            self._system.nonlinear,
            answers,
            np.split(flexibility, self._splits),
            self._weights,
            strict=True,
        )
        for name, answer, own, weights in pieces:
            softening = weights[:, :, None] * (
                answer.tangent() - self._system.model.blocks[name].law.stiffness
            )
            rows.append(
                (softening @ own.reshape(len(weights), -1, own.shape[1])).reshape(own.shape)
            )
        return np.eye(len(flexibility)) + np.vstack(rows)
