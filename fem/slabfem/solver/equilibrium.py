"""The search for equilibrium within one step: BFGS on a retained factorisation, with a line search.

Every law offers a positive tangent, so each direction lowers the step's potential energy. The search
therefore also finds its way across a snap, to the next stable state.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from slabfem.arrays import Array
from slabfem.materials.law import Response
from slabfem.solver.condensation import Condensed
from slabfem.solver.factorisation import SingularError
from slabfem.solver.system import System

# The out-of-balance force that a step may keep, as a share of the largest total load so far.
TOLERANCE = 1e-6
_MAX_ITERATIONS = 600
_LINE_SEARCH_TRIALS = 12
# A trial is good enough once the slope along the line has fallen to this share of its first value.
_LINE_SEARCH_SLOPE = 0.6


class NoEquilibriumError(ArithmeticError):
    """The search failed. The text says how."""


class StrayedError(ArithmeticError):
    """The load factor is coming out further from the trend than the caller allows."""


@dataclass(frozen=True)
class Trial:
    """The state at one set of displacements. `imbalance` is internal less applied force, by dof."""

    displacements: Array
    factor: float
    responses: dict[str, Response]
    applied: Array
    imbalance: Array
    residual: Array
    scale: float
    error: float


class Search:
    """Balances the loads `held` + factor * `pattern`, starting from the committed `states`.

    With `factor` None the pattern's own displacement (pattern . u) stays at its first value and the
    factor is found instead, as under a jack in displacement control.
    """

    def __init__(
        self,
        system: System,
        states: Mapping[str, Any],
        held: Array,
        pattern: Array,
        factor: float | None,
        scale: float,
    ) -> None:
        self._system, self._states, self._factor, self._scale = system, states, factor, scale
        self._held, self._pattern = held, pattern
        self._reduced_pattern = system.dofs.reduce @ pattern
        # Moments are compared with forces through a lever, so that no unit system is favoured.
        lever = 0.1 * system.size
        self._as_force = np.tile([1.0, 1.0, 1.0, 1 / lever, 1 / lever, 1 / lever], len(held) // 6)
        self._residual_as_force = self._as_force[system.dofs.free]
        # A large matrix costs more solves to factorise, so it is kept for longer.
        self._patience = int(np.clip(np.sqrt(len(system.dofs.free)) / 8, 2, 20))
        self._memory: list[tuple[Array, Array, float]] = []
        self._flexibility: Array | None = None
        self.iterations = 0

    def run(
        self,
        committed: Array,
        guess: Array,
        expected: tuple[float, float],
        springs: Condensed | None = None,
    ) -> Trial:
        """`springs` offers a short cut, whose answer is checked like any other."""
        trial = self._evaluate(guess)
        if springs:
            free = self._reduced_pattern if self._factor is None else None
            with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
                change = springs.correction(trial.responses, self._states, trial.residual, free)
                better = self._evaluate(guess + self._system.dofs.expand @ change)
                trial = better if better.error < trial.error else trial
        since_factorising = 0
        # A change of load that is smaller than the tolerance must still move the structure.
        if trial.error > 0 and np.array_equal(guess, committed):
            trial, self.iterations = self._improve(trial, 0.0), 1
        while not (trial.error <= TOLERANCE and self.global_error(trial) <= TOLERANCE):
            moved = _largest_translation(trial.displacements - committed)
            if self._system.nonlinear and not moved < self._system.size:
                raise NoEquilibriumError("the displacements grow without limit")
            if self.iterations == (_MAX_ITERATIONS if self._system.nonlinear else 20):
                raise NoEquilibriumError(f"{trial.error:.2g} of the load stays out of balance")
            if self.iterations > 3:
                self._check_factor(trial, expected)
            if since_factorising == self._patience:
                self._refactorise(trial)
                since_factorising = 0
            trial = self._improve(trial, moved)
            since_factorising += 1
            self.iterations += 1
        self._check_factor(trial, expected)
        return trial

    def _check_factor(self, trial: Trial, expected: tuple[float, float]) -> None:
        """Giving up as soon as the answer is plain saves converging on a step that will be halved."""
        doubt = trial.error * trial.scale / (np.abs(self._pattern).sum() or 1.0)
        if trial.factor < expected[0] - doubt or trial.factor > expected[1] + doubt:
            raise StrayedError

    def reactions(self, trial: Trial) -> Array:
        """The forces from supports and constraints, (nodes, 6)."""
        reactions = trial.imbalance.copy()
        reactions[self._system.dofs.free] += trial.residual
        return reactions.reshape(-1, 6)

    def global_error(self, trial: Trial) -> float:
        """The net force and moment of all loads and reactions, as a share of the load."""
        outer = trial.applied.reshape(-1, 6) + self.reactions(trial)
        arms = self._system.model.points - self._system.model.points[0]
        products = arms.T @ outer[:, :3]
        moment = outer[:, 3:].sum(axis=0) + (products - products.T)[[1, 2, 0], [2, 0, 1]]
        net = np.append(outer[:, :3].sum(axis=0), moment / self._system.size)
        return float(np.abs(net).max() / trial.scale)

    def _evaluate(self, displacements: Array) -> Trial:
        internal, responses = self._system.respond(displacements, self._states)
        residual = self._system.dofs.reduce @ (self._held - internal)
        factor = self._factor
        if factor is None:
            weighted = self._reduced_pattern * self._residual_as_force**2
            factor = -float(residual @ weighted / (self._reduced_pattern @ weighted))
        residual += factor * self._reduced_pattern
        applied = self._held + factor * self._pattern
        # Imposed displacements apply no force; their reactions are the load.
        load = np.abs(applied if applied.any() else internal) @ self._as_force
        scale = max(self._scale, float(load), np.finfo(float).tiny)
        error = float(np.linalg.norm(residual * self._residual_as_force)) / scale
        return Trial(
            displacements, factor, responses, applied, internal - applied, residual, scale, error
        )

    def _refactorise(self, trial: Trial) -> None:
        try:
            self._system.refactorise(trial.responses)
        except SingularError:
            self._system.refactorise(None)
        self._memory.clear()
        self._flexibility = None

    def _direction(self, residual: Array) -> Array:
        """The two-loop BFGS product of the inverse stiffness and the residual."""
        shares = []
        for step, change, curvature in reversed(self._memory):
            shares.append(step @ residual / curvature)
            residual = residual - shares[-1] * change
        direction = self._system.solve(residual)
        if self._factor is None:
            if self._flexibility is None:
                self._flexibility = self._system.solve(self._reduced_pattern)
            drift = self._reduced_pattern @ direction / (self._reduced_pattern @ self._flexibility)
            direction = direction - drift * self._flexibility
        for (step, change, curvature), share in zip(self._memory, reversed(shares), strict=True):
            direction = direction + (share - change @ direction / curvature) * step
        return direction

    def _improve(self, start: Trial, moved: float) -> Trial:
        direction = self._direction(start.residual)
        movement = self._system.dofs.expand @ direction
        # A nearly singular tangent must not throw the structure into a far, broken state.
        longest = np.inf
        if self._system.nonlinear and moved > 0:
            longest = 2 * moved / max(_largest_translation(movement), np.finfo(float).tiny)
        length, trial = self._search_line(start, direction, movement, longest)
        step, change = length * direction, start.residual - trial.residual
        curvature = float(step @ change)
        if curvature > 1e-3 * abs(step @ start.residual):
            self._memory.append((step, change, curvature))
        return trial

    def _search_line(
        self, start: Trial, direction: Array, movement: Array, longest: float
    ) -> tuple[float, Trial]:
        """Look for the point on the line where the residual does no work along it."""
        first = float(direction @ start.residual)
        short, short_slope, long, long_slope = 0.0, first, np.inf, 0.0
        next_length = min(1.0, longest)
        for _ in range(_LINE_SEARCH_TRIALS):
            length = next_length
            trial = self._evaluate(start.displacements + length * movement)
            slope = float(direction @ trial.residual)
            if abs(slope) <= _LINE_SEARCH_SLOPE * first or first <= 0:
                break
            if slope > 0:
                short, short_slope = length, slope
            else:
                long, long_slope = length, slope
            if long < np.inf:
                share = short_slope / (short_slope - long_slope) if long_slope < 0 else 0.1
                next_length = short + (long - short) * min(max(share, 0.1), 0.9)
            elif length < longest:
                next_length = min(3 * length, longest)
            else:
                break
        return length, trial


def _largest_translation(displacements: Array) -> float:
    return float(np.abs(displacements.reshape(-1, 6)[:, :3]).max())
