"""Sparse direct solvers behind one small interface: CHOLMOD where it can, SuperLU otherwise."""

import os
from collections.abc import Callable
from importlib.util import find_spec

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.solver.assembly import Pattern
from slabfem.solver.ordering import nested_dissection

Solve = Callable[[Array], Array]
_DISSECTED_FROM = 20_000


class SingularError(ArithmeticError):
    """The matrix has no inverse."""


class Factoriser:
    """Factorises matrices that share a pattern. Each call outdates the `Solve` of the last."""

    def __init__(self, pattern: Pattern, nodes: Indices, points: Array) -> None:
        """Each unknown belongs to one of the `nodes`, which lie at `points`."""
        self._pattern = pattern
        wanted = os.environ.get("SLABFEM_SOLVER", "").lower() != "superlu"
        self._cholmod = (
            _Cholmod(pattern, nodes, points)
            if wanted and pattern.size and find_spec("cvxopt")
            else None
        )

    def __call__(self, values: Array) -> Solve:
        if not self._pattern.size:
            return np.copy
        if self._cholmod:
            try:
                return self._cholmod.factorise(values)
            except ArithmeticError:
                pass  # Not positive definite, which SuperLU can pivot its way through.
        return self._superlu(values)

    def _superlu(self, values: Array) -> Solve:
        from scipy.sparse.linalg import splu

        matrix = self._pattern.matrix(values)
        matrix.indices, matrix.indptr = (
            matrix.indices.astype(np.intc),
            matrix.indptr.astype(np.intc),
        )
        options = {"SymmetricMode": True}
        try:
            return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=1e-6, options=options).solve
        except RuntimeError as error:
            raise SingularError(str(error)) from None


class _Cholmod:
    """The supernodal Cholesky that cvxopt bundles. The ordering is found once."""

    def __init__(self, pattern: Pattern, nodes: Indices, points: Array) -> None:
        import cvxopt.cholmod

        self._cvxopt = cvxopt
        columns = np.repeat(np.arange(pattern.size), np.diff(pattern.starts))
        self._matrix = cvxopt.spmatrix(1.0, cvxopt.matrix(pattern.rows), cvxopt.matrix(columns))
        options, order = cvxopt.cholmod.options, []
        if pattern.size > _DISSECTED_FROM:
            order = [cvxopt.matrix(nested_dissection(pattern, nodes, points))]
        # One method means the order that it is given; none, its own minimum degree.
        options["nmethods"] = len(order)
        try:
            self._factor = cvxopt.cholmod.symbolic(self._matrix, *order)
        finally:
            del options["nmethods"]

    def factorise(self, values: Array) -> Solve:
        self._matrix.V = self._cvxopt.matrix(values)
        self._cvxopt.cholmod.numeric(self._matrix, self._factor)
        return self._solve

    def _solve(self, right_side: Array) -> Array:
        solution = self._cvxopt.matrix(right_side)
        self._cvxopt.cholmod.solve(self._factor, solution)
        return np.asarray(solution).reshape(right_side.shape)
