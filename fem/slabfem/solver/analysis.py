"""Load stepping: load control, displacement control and stages, with automatic cut-back."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from slabfem.arrays import Array
from slabfem.compiled import threads_for
from slabfem.materials.law import Response
from slabfem.solver.condensation import condensed
from slabfem.solver.equilibrium import NoEquilibriumError, Search, StrayedError
from slabfem.solver.model import Load, Model
from slabfem.solver.system import MechanismError, System

# A step that fails is halved this many times before the analysis stops.
_CUT_BACKS = 6
# A step that might hide a higher peak, by more than `_PEAK_ACCURACY`, is halved up to this many times
# while its load strays from the trend by `_STRAY` of the peak. A brittle peak is then found on any step.
_REFINEMENTS = 3
_STRAY = 0.02
_PEAK_ACCURACY = 0.005


class StalledError(ArithmeticError):
    """The analysis cannot go on. Every step that it yielded before is in equilibrium."""


@dataclass(frozen=True)
class Step:
    """A state in equilibrium. Nodal arrays are (nodes, 6), and `factor` scales the current load.

    `equilibrium_error` is a share of `scale`, the largest total load so far.
    """

    displacements: Array
    reactions: Array
    responses: dict[str, Response]
    factor: float = 0.0
    equilibrium_error: float = 0.0
    iterations: int = 0
    scale: float = 0.0


@dataclass(frozen=True)
class _Piece:
    """One try at a step. `trend` is the last movement per unit of progress, if it is any guide.
    The load factor must come out within `expected`."""

    start: float
    goal: float
    trend: Array | None
    last: bool
    expected: tuple[float, float]


class Analysis:
    """Takes a model through stages. Each load stays at its last factor while others change.

    `after` continues an analysis of the same nodes with fewer blocks: the new blocks join free of
    stress, as a slab does that hardens on a deflected beam.
    """

    step: Step

    def __init__(self, model: Model, after: "Analysis | None" = None) -> None:
        with threads_for(len(model.points)):
            self.system = System(model)
            self._springs = condensed(self.system)
        self.factors: dict[Load, float] = dict(after.factors) if after else {}
        self._gauge_origins: dict[Load, float] = {}
        self._elastic_shapes: dict[Load, Array] = {}
        displacements = after.step.displacements if after else model.zeros()
        states = {}
        for name, block in model.blocks.items():
            if after and name in after.step.responses:
                states[name] = after.step.responses[name].state
                if name in after.system.datum:
                    self.system.datum[name] = after.system.datum[name]
                continue
            states[name] = self.system.initial_state(name)
            if after:
                strain = self.system.operators[name].strain(displacements.ravel()[block.dofs])
                self.system.datum[name] = strain
        _, responses = self.system.respond(displacements.ravel(), states)
        reactions = after.step.reactions if after else model.zeros()
        self.step = Step(
            displacements, reactions, responses, scale=after.step.scale if after else 0.0
        )

    @property
    def dofs(self) -> int:
        return len(self.system.dofs.free)

    def apply(self, load: Load, factors: Iterable[float]) -> Iterator[Step]:
        """Load control: take the load through `factors`, which all go the same way."""
        self._begin(load)
        imposed = np.zeros(load.forces.size)
        if load.imposed is not None:
            imposed = self.system.dofs.spread @ load.imposed.ravel()

        def attempt(piece: _Piece) -> Step:
            shape = imposed if piece.trend is None else piece.trend
            return self._balance(load, piece.goal, (piece.goal - piece.start) * shape)

        yield from self._march(load, self.factors[load], list(factors), attempt, refine=False)

    def push(
        self, load: Load, targets: Iterable[float], gauge: Array | None = None, refine: bool = True
    ) -> Iterator[Step]:
        """Displacement control: scale the load so that the gauge reads `targets`, which all go the
        same way. The last is met exactly.

        The reading is the sum of `gauge` (nodes, 6) times the displacements since the load first
        acted. By default it is the mean displacement under the load, and every target is met.
        """
        self._begin(load)
        pattern = load.forces.ravel()
        weights = pattern / np.abs(pattern).sum() if gauge is None else gauge.ravel()
        reading = float(weights @ self.step.displacements.ravel())
        origin = self._gauge_origins.setdefault(load, reading)
        if load not in self._elastic_shapes:
            self.system.refactorise(None)
            unknowns = self.system.solve(self.system.dofs.reduce @ pattern)
            self._elastic_shapes[load] = self.system.dofs.expand @ unknowns

        def attempt(piece: _Piece) -> Step:
            shape = piece.trend
            if shape is None or weights @ shape < 0.1:
                shape = self._elastic_shapes[load]
            step = self.step
            tolerance = 1e-7 * abs(piece.goal - piece.start) if piece.last else np.inf
            for _ in range(20):
                miss = origin + piece.goal - weights @ step.displacements.ravel()
                if step is not self.step and abs(miss) <= tolerance:
                    break
                change = (step.displacements - self.step.displacements).ravel()
                change += shape * miss / (weights @ shape)
                step = self._balance(load, None, change, piece.expected)
            return step

        yield from self._march(load, reading - origin, list(targets), attempt, refine)

    def hold(self, load: Load | None) -> str | None:
        """Put on a load that then stays. If it cannot be carried, returns a phrase to say so."""
        try:
            if load is not None:
                list(self.apply(load, np.linspace(0, 1, 6 if self.system.nonlinear else 2)[1:]))
        except StalledError:
            return f"it collapses under {self.step.factor:.0%} of the load that is held"
        return None

    def restart(self, step: Step) -> None:
        """Go back to a step under no load, and keep the factorisation."""
        self.step = step
        self.factors.clear()
        self._gauge_origins.clear()

    def _begin(self, load: Load) -> None:
        dofs = self.system.dofs
        stray = np.flatnonzero(dofs.idle & (dofs.relations.T @ load.forces.ravel() != 0))
        if stray.size:
            raise MechanismError(self.system.model, int(stray[0]))
        self.step = replace(self.step, factor=self.factors.setdefault(load, 0.0))

    def _march(
        self,
        load: Load,
        position: float,
        targets: list[float],
        attempt: Callable[["_Piece"], Step],
        refine: bool,
    ) -> Iterator[Step]:
        """Visit each target, in as many pieces as equilibrium and accuracy need."""
        trend: Array | None = None
        slope: float | None = None
        peak, halvings = abs(self.step.factor), 0
        for target in targets:
            stride = target - position
            while position != target:
                size = stride / 2**halvings
                goal = target if abs(target - position) < 1.01 * abs(size) else position + size
                foreseen = self.step.factor + (slope or 0.0) * (goal - position)
                allowed = _STRAY * max(peak, abs(foreseen))
                watching = refine and peak > 0 and abs(foreseen) > (1 + _PEAK_ACCURACY) * peak
                margin = allowed if watching and halvings < _REFINEMENTS else np.inf
                expected = (foreseen - margin, foreseen + margin)
                try:
                    step = attempt(_Piece(position, goal, trend, goal == targets[-1], expected))
                except StrayedError:
                    halvings += 1
                    continue
                except NoEquilibriumError as error:
                    if halvings >= _CUT_BACKS or not self.system.nonlinear:
                        raise StalledError(str(error)) from None
                    halvings, trend = halvings + 1, None
                    self.system.refactorise(None)
                    continue
                rise, stray = step.factor - self.step.factor, abs(step.factor - foreseen)
                # The movement across a snap says nothing about the next step.
                if not (stray > 5 * allowed and rise * stride < 0):
                    change = (step.displacements - self.step.displacements).ravel()
                    trend = change / (goal - position)
                slope = rise / (goal - position)
                if halvings and not (watching and stray > allowed / 3):
                    halvings -= 1
                position, peak = goal, max(peak, abs(step.factor))
                self.step, self.factors[load] = step, step.factor
                yield step

    def _balance(
        self,
        load: Load,
        factor: float | None,
        change: Array,
        expected: tuple[float, float] = (-np.inf, np.inf),
    ) -> Step:
        """The equilibrium nearest to the committed displacements plus `change`."""
        held = np.zeros(load.forces.size)
        for other, other_factor in self.factors.items():
            if other is not load:
                held += other_factor * other.forces.ravel()
        states = {name: response.state for name, response in self.step.responses.items()}
        search = Search(self.system, states, held, load.forces.ravel(), factor, self.step.scale)
        committed = self.step.displacements.ravel()
        with threads_for(self.dofs):
            trial = search.run(committed, committed + change, expected, self._springs)
        return Step(
            trial.displacements.reshape(-1, 6),
            search.reactions(trial),
            trial.responses,
            trial.factor,
            max(trial.error, search.global_error(trial)),
            search.iterations,
            trial.scale,
        )


def solve_linear(model: Model, load: Load) -> Step:
    """The response to `load` with every law at its initial stiffness."""
    (step,) = Analysis(model.linearised()).apply(load, [1.0])
    return step
