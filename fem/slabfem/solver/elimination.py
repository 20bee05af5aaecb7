"""Turns linear equations among dofs, which may overlap or touch supports, into constraints."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from slabfem.solver.model import Constraint, Model

# The sum of factor * u[dof] is zero. The dof that comes first is eliminated if it can be.
Equation = dict[int, float]


def constrain(model: Model, equations: Iterable[Equation]) -> None:
    """Call it once, after the supports are in place. Equations that add nothing are dropped."""
    fixed = set(np.concatenate([np.empty(0, dtype=int), *model.fixed]).tolist())
    size = float(np.linalg.norm(np.ptp(model.points, axis=0))) or 1.0
    solved: dict[int, Equation] = {}
    users: defaultdict[int, set[int]] = defaultdict(set)

    def weight(dof: int, factor: float) -> float:
        return abs(factor) / (1.0 if dof % 6 < 3 else size)

    for equation in equations:
        reduced: defaultdict[int, float] = defaultdict(float)
        for dof, factor in equation.items():
            for source, share in solved.get(dof, {dof: 1.0}).items():
                reduced[source] += factor * share
        noise = 1e-9 * max(weight(*term) for term in equation.items())
        terms = {dof: factor for dof, factor in reduced.items() if weight(dof, factor) > noise}
        free = {dof: weight(dof, factor) for dof, factor in terms.items() if dof not in fixed}
        if not free:
            continue
        pivot = next(dof for dof in free if free[dof] >= 0.1 * max(free.values()))
        solution = {dof: -factor / terms[pivot] for dof, factor in terms.items() if dof != pivot}
        solved[pivot] = solution
        for user in users.pop(pivot, ()):
            share = solved[user].pop(pivot)
            for source, factor in solution.items():
                solved[user][source] = solved[user].get(source, 0.0) + share * factor
                users[source].add(user)
        for source in solution:
            users[source].add(pivot)

    by_length = defaultdict(list)
    for dependent, solution in solved.items():
        by_length[len(solution)].append(dependent)
    for length, dependents in by_length.items():
        if length == 0:
            model.fixed.append(np.array(dependents))
            continue
        sources = np.array([list(solved[dof]) for dof in dependents])
        factors = np.array([list(solved[dof].values()) for dof in dependents])
        model.constraints.append(Constraint(np.array(dependents), sources, factors))
