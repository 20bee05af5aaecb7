"""The search for equilibrium within one step: BFGS on a retained factorisation, with a line search.

Every law offers a positive tangent, so each direction lowers the step's potential energy. The search
therefore also finds its way across a snap, to the next stable state.

It runs as Python on a `System`, and compiled on the `Fibres` of a line model. So it keeps to what numba
can compile, and tells of failure by a verdict.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np

from slabfem.arrays import Array
from slabfem.compiled import either, serial
from slabfem.solver.balance import Balance, Layout, Loads, expanded, reactions, weigh

# The out-of-balance force that a step may keep, as a share of the largest total load so far.
TOLERANCE = 1e-6
_MAX_ITERATIONS = 600
_LINE_SEARCH_TRIALS = 12
# A trial is good enough once the slope along the line has fallen to this share of its first value.
_LINE_SEARCH_SLOPE = 0.6
_TINY = np.finfo(float).tiny

# How a search ends. STRAYED is a load factor further from the trend than the caller allows.
BALANCED, STRAYED, UNBOUNDED, UNBALANCED = range(4)


class Resistance(Protocol):
    """What the search needs of a model. It only passes `responses` and `states` on."""

    def respond(self, displacements: Array, states: Any) -> tuple[Array, Any]: ...

    def refactorise(self, responses: Any) -> None: ...

    def solve(self, forces: Array) -> Array: ...


class Search(NamedTuple):
    """For the balance of `loads`, starting from the committed `states`.

    If their factor is to be found, the pattern's own displacement (pattern . u) stays at its first
    value, as under a jack in displacement control.
    """

    resistance: Resistance
    layout: Layout
    loads: Loads
    states: Any
    nonlinear: bool


class Trial(NamedTuple):
    """The state at one set of displacements, with the `internal` forces that hold it there."""

    displacements: Array
    responses: Any
    internal: Array
    balance: Balance


@either
def evaluate(search: Search, displacements: Array) -> Trial:
    internal, responses = search.resistance.respond(displacements, search.states)
    return Trial(displacements, responses, internal, weigh(search.layout, search.loads, internal))


@either
def converge(
    search: Search, trial: Trial, committed: Array, expected: tuple[float, float]
) -> tuple[int, Trial, int]:
    """Goes on from `trial`. Returns the verdict, the last trial and the count of iterations."""
    layout, unknowns = search.layout, len(search.layout.free)
    # A large matrix costs more solves to factorise, so it is kept for longer.
    patience = min(max(int(unknowns**0.5 / 8), 2), 20)
    # The steps since the last factorisation, and the changes of force that they made.
    memory = np.empty((patience, 2, unknowns))
    remembered = since_factorising = iterations = 0
    flexibility: Array = memory[0, 0, :0]
    while True:
        moved, error = _largest_change(trial.displacements, committed), trial.balance.error
        # A change of load that is smaller than the tolerance must still move the structure.
        unmoved = iterations == 0 and moved[1] == 0 and error > 0
        if error <= TOLERANCE and not unmoved:
            error = reactions(layout, search.loads, trial.internal, trial.balance)[1]
        balanced = error <= TOLERANCE and not unmoved
        if not balanced and search.nonlinear and not moved[0] < layout.size:
            return UNBOUNDED, trial, iterations
        if not balanced and iterations == (_MAX_ITERATIONS if search.nonlinear else 20):
            return UNBALANCED, trial, iterations
        if (balanced or iterations > 3) and _strays(search.loads.pattern, trial.balance, expected):
            return STRAYED, trial, iterations
        if balanced:
            return BALANCED, trial, iterations
        if since_factorising == patience:
            search.resistance.refactorise(trial.responses)
            remembered, since_factorising, flexibility = 0, 0, flexibility[:0]
        if np.isnan(search.loads.factor) and not len(flexibility):
            flexibility = search.resistance.solve(search.loads.reduced)
        residual = trial.balance.residual
        forces, shares = _unwind(memory[:remembered], residual)
        direction = search.resistance.solve(forces)
        _rewind(memory[:remembered], shares, search.loads.reduced, flexibility, direction)
        length, trial = _search_line(search, trial, direction, moved[0])
        remembered += _remember(
            memory[remembered], length, direction, residual, trial.balance.residual
        )
        since_factorising += 1
        iterations += 1


@either
def _search_line(
    search: Search, start: Trial, direction: Array, moved: float
) -> tuple[float, Trial]:
    """Look for the point on the line where the residual does no work along it."""
    movement, longest = expanded(search.layout, direction), np.inf
    # A nearly singular tangent must not throw the structure into a far, broken state.
    if search.nonlinear and moved > 0:
        longest = 2 * moved / max(_largest_change(movement, movement[:0])[0], _TINY)
    first = _dot(direction, start.balance.residual)
    short, short_slope, long, long_slope = 0.0, first, np.inf, 0.0
    length, next_length, trial = 0.0, min(1.0, longest), start
    for _ in range(_LINE_SEARCH_TRIALS):
        length = next_length
        trial = evaluate(search, _along(start.displacements, length, movement))
        slope = _dot(direction, trial.balance.residual)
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


@serial
def _strays(pattern: Array, balance: Balance, expected: tuple[float, float]) -> bool:
    """Giving up as soon as the answer is plain saves converging on a step that will be halved."""
    total = 0.0
    for force in pattern:
        total += abs(force)
    doubt = balance.error * balance.scale / (total if total else 1.0)
    return balance.factor < expected[0] - doubt or balance.factor > expected[1] + doubt


@serial
def _unwind(memory: Array, residual: Array) -> tuple[Array, Array]:
    """The first loop of BFGS's product of the inverse stiffness and the residual."""
    forces, shares = residual.copy(), np.empty((len(memory), 2))
    for k in range(len(memory) - 1, -1, -1):
        step, change = memory[k, 0], memory[k, 1]
        shares[k, 1] = _dot(step, change)
        share = shares[k, 0] = _dot(step, forces) / shares[k, 1]
        for i in range(len(forces)):
            forces[i] -= share * change[i]
    return forces, shares


@serial
def _rewind(
    memory: Array, shares: Array, jack: Array, flexibility: Array, direction: Array
) -> None:
    """The second loop, in place. Given the `flexibility` under the `jack`, it holds the jack still."""
    if len(flexibility):
        drift = _dot(jack, direction) / _dot(jack, flexibility)
        for i in range(len(direction)):
            direction[i] -= drift * flexibility[i]
    for k in range(len(memory)):
        step, share = memory[k, 0], shares[k, 0] - _dot(memory[k, 1], direction) / shares[k, 1]
        for i in range(len(direction)):
            direction[i] += share * step[i]


@serial
def _remember(slot: Array, length: float, direction: Array, before: Array, after: Array) -> int:
    """1 if the step met enough stiffness to be worth keeping in the `slot`, and else 0."""
    for i in range(len(direction)):
        slot[0, i], slot[1, i] = length * direction[i], before[i] - after[i]
    return int(_dot(slot[0], slot[1]) > 1e-3 * abs(_dot(slot[0], before)))


@serial
def _largest_change(displacements: Array, origin: Array) -> tuple[float, float]:
    """The largest translation since `origin`, which is zero if empty; and the sum of all changes."""
    largest, total = 0.0, 0.0
    for node in range(len(displacements) // 6):
        for i in range(6):
            change = abs(
                displacements[6 * node + i] - (origin[6 * node + i] if len(origin) else 0.0)
            )
            largest, total = change if i < 3 and change > largest else largest, total + change
    return largest if total < np.inf else np.inf, total


@serial
def _along(start: Array, length: float, direction: Array) -> Array:
    end = np.empty(len(start))
    for i in range(len(start)):
        end[i] = start[i] + length * direction[i]
    return end


@serial
def _dot(one: Array, other: Array) -> float:
    total = 0.0
    for i in range(len(one)):
        total += one[i] * other[i]
    return total
