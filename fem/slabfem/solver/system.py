"""A model made ready to solve: its internal forces and its factorised stiffness."""

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from slabfem.arrays import Array, Indices
from slabfem.elements.element import DistortedElementError
from slabfem.errors import InputError
from slabfem.materials.elastic import Elastic
from slabfem.materials.law import Response
from slabfem.materials.operator import Operator
from slabfem.solver.assembly import Pattern, Scatter, cliques
from slabfem.solver.balance import layout_of
from slabfem.solver.compressed import Lists
from slabfem.solver.dofs import Dofs, describe
from slabfem.solver.factorisation import Factoriser, SingularError, Solve
from slabfem.solver.fronts import plan
from slabfem.solver.model import Block, Model
from slabfem.solver.ordering import elimination_order

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# A shape whose stiffness is below this share of the matrix's diagonal is lost in round-off.
_MECHANISM_STIFFNESS = 2e-15


class MechanismError(InputError):
    """Part of the structure can move without resistance. `dof` is the row of u that moves most."""

    def __init__(self, model: Model, dof: int) -> None:
        self.dof = dof
        super().__init__(
            f"the structure is a mechanism: nothing resists {describe(model, dof)}. "
            "Add a support or a connection there."
        )


class System:
    """Elastic blocks are assembled once, with one matrix for each distinct shape of element."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.kinematics = {}
        for name, block in model.blocks.items():
            try:
                coordinates = model.points[block.nodes]
                self.kinematics[name] = block.element.kinematics(coordinates, block.law.stiffness)
            except DistortedElementError as error:
                error.block = name
                raise
        self.operators = {name: found.operator for name, found in self.kinematics.items()}
        # Blocks that joined a structure after it had deformed measure strain from here.
        self.datum: dict[str, Array] = {}
        coupled = {
            name: _coupled(block, self.operators[name]) for name, block in model.blocks.items()
        }
        used = np.zeros(6 * len(model.points), dtype=bool)
        for name, block in model.blocks.items():
            used[block.dofs[:, coupled[name].any(axis=1)]] = True
        self.dofs = Dofs(model, used)
        coupling, firsts = self._number_unknowns(list(coupled.values()))
        self.pattern, self.fronts = Pattern(coupling, len(self.dofs.free)), plan(coupling, firsts)
        self._scatters = {
            name: Scatter(self.dofs.rows, block.dofs, self.pattern)
            for name, block in model.blocks.items()
        }
        self._factorise = Factoriser(self.pattern, self.fronts)
        self.nonlinear = [
            name for name, block in model.blocks.items() if not isinstance(block.law, Elastic)
        ]
        self._constant = self.pattern.zeros()
        for name in model.blocks:
            if name not in self.nonlinear:
                self._add_initial(name, self._constant)
        self.size = float(np.linalg.norm(np.ptp(model.points, axis=0))) or 1.0
        self.layout = layout_of(self.dofs.terms, self.dofs.free, model.points, self.size)
        self._is_initial = True
        self.solve: Solve = self._factorise_or_find_mechanism()
        self.by_cholesky = not self._factorise.pivoted

    def _number_unknowns(self, coupled: list[NDArray[np.bool_]]) -> tuple[Lists, Indices]:
        """Puts them in the order of elimination. Returns their cliques, and where each front starts."""
        blocks = self.model.blocks.values()
        found, elements = cliques(self.dofs.rows, [one.dofs for one in blocks], coupled)
        centres = np.vstack([self.model.points[one.nodes].mean(axis=1) for one in blocks])
        order, firsts = elimination_order(found, centres[elements], self.dofs.free // 6)
        return Lists(found.starts, self.dofs.renumber(order)[found.members]), firsts

    def initial_state(self, name: str) -> Any:
        found = self.kinematics[name]
        extents = found.extents[found.operator.shapes]
        points = found.operator.weights.shape[1]
        return self.model.blocks[name].law.initial_state(np.repeat(extents, points, axis=0))

    def respond(
        self, displacements: Array, states: Mapping[str, Any]
    ) -> tuple[Array, dict[str, Response]]:
        """The nodal forces that hold the elements at `displacements`, and each block's response."""
        forces = np.zeros_like(displacements)
        responses = {}
        for name, block in self.model.blocks.items():
            operator = self.operators[name]
            strain = operator.strain(displacements[block.dofs])
            if name in self.datum:
                strain -= self.datum[name]
            responses[name] = block.law.respond(strain, states[name])
            nodal = operator.integrate(responses[name].stress)
            forces += np.bincount(block.dofs.ravel(), nodal.ravel(), len(forces))
        return forces, responses

    def refactorise(self, responses: Mapping[str, Response] | None) -> None:
        """Point `solve` at the tangent stiffness of `responses`; or at the initial one for None, or if
        the tangent is singular."""
        if self.nonlinear and responses is not None:
            self._is_initial = False
            with suppress(SingularError):
                self.solve = self._factorise(self.assemble(responses))
                return
        if not self._is_initial:
            self.solve, self._is_initial = self._factorise(self.assemble(None)), True

    def measures(self, name: str) -> tuple["csr_array", Array]:
        """A block's strains from all displacements, a row for each element, point and strain; and each
        point's weight."""
        from scipy.sparse import csr_array

        operator, dofs = self.operators[name], self.model.blocks[name].dofs
        matrices = operator.matrices[operator.shapes]
        rows = np.arange(matrices[..., 0].size).repeat(dofs.shape[1])
        columns = np.broadcast_to(dofs[:, None, None], matrices.shape).ravel()
        shape = (matrices[..., 0].size, 6 * len(self.model.points))
        found = csr_array((matrices.ravel(), (rows, columns)), shape)
        found.eliminate_zeros()
        return found, operator.weights[operator.shapes].ravel()

    def assemble(self, responses: Mapping[str, Response] | None) -> Array:
        values = self._constant.copy()
        for name in self.nonlinear:
            if responses is None:
                self._add_initial(name, values)
            else:
                matrices = self.operators[name].stiffness(responses[name].tangent())
                self._scatters[name].add(matrices, np.arange(len(matrices)), values)
        return values

    def _add_initial(self, name: str, values: Array) -> None:
        operator = self.operators[name]
        matrices = operator.distinct().stiffness(self.model.blocks[name].law.stiffness[None])
        self._scatters[name].add(matrices, operator.shapes, values)

    def _factorise_or_find_mechanism(self) -> Solve:
        """One step of inverse iteration finds the softest shape, and shows whether it is free."""
        values = self.assemble(None)
        diagonal = values[self.pattern.diagonal]
        if not np.all(diagonal > 0):
            raise MechanismError(self.model, int(self.dofs.free[np.argmin(diagonal)]))
        singular = False
        try:
            solve = self._factorise(values)
        except SingularError:
            singular = True
            values[self.pattern.diagonal] *= 1 + 1e-12
            solve = self._factorise(values)
        probe = np.sqrt(diagonal) * _scattered(len(diagonal))
        shape = solve(probe)
        if singular or not abs(shape @ probe) >= _MECHANISM_STIFFNESS * (shape**2 @ diagonal):
            # Scaled down, so that a rotation is named only if nothing moves along with it.
            movement = np.abs(shape) * np.where(self.dofs.free % 6 < 3, 1.0, 1e-4 * self.size)
            raise MechanismError(self.model, int(self.dofs.free[np.argmax(movement)]))
        return solve


def _scattered(count: int) -> Array:
    """Numbers between -1 and 1 with no pattern that a mechanism could share."""
    return np.sin(np.arange(1.0, count + 1) ** 1.5)


def _coupled(block: Block, operator: Operator) -> NDArray[np.bool_]:
    """Which entries of the block's element matrices can ever be other than zero."""
    involved = operator.involved()
    moduli = block.law.stiffness != 0
    if not isinstance(block.law, Elastic):
        moduli = np.ones_like(moduli)
    return involved.T @ moduli @ involved
