"""A line model as flat arrays, on which a whole step runs in one kernel.

Such a model is so small that calling its kernels one by one from Python would take several times as
long as their work. Its sections have at most two strains that fibres feel: a stretch and a curvature.
"""

from typing import Any

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.compiled import helper, serial, unsigned
from slabfem.compiled.references import Referenced, by_reference
from slabfem.materials import uniaxial
from slabfem.solver import skyline
from slabfem.solver.balance import Layout, Loads, reactions, reduced
from slabfem.solver.compressed import Terms, add_product
from slabfem.solver.equilibrium import Search, converge, evaluate
from slabfem.solver.skyline import Skyline

# The fibres of one law in one block.
PART = np.dtype(
    [
        ("kind", np.int64),  # as `uniaxial` numbers the law
        ("constants", np.int64, 2),  # where its constants start and stop
        ("slope", np.float64),  # its initial one
        ("table", np.int64, 2),  # where its fibres start and stop
        ("points", np.int64),  # the count of sections
        ("size", np.int64),  # and of each one's strains
        ("felt", np.int64, 2),  # the two that the first section's fibres feel, among all strains
        ("moduli", np.int64),  # where the sections' moduli start
        ("record", np.int64, 2),  # where its own part of a record starts and stops
    ]
)


@by_reference
class Fibres(Referenced):
    """A record of a state holds all sections' strains, then their stresses, and then for each part its
    fibres' strains, stresses, slopes and state.

    `measures` gives the strains from the displacements, less `datum`, and `forces` the nodal forces from
    the stresses. `elastic` gives the stresses that are not the fibres'. The `table` has three rows: each
    fibre's shares of its two strains, and its area. Each nonlinear section has three `moduli`, counted
    here: for the first strain, the coupling and the second. `stiffening` takes their changes to those of
    the `initial` matrix.
    """

    measures: Terms
    datum: Array
    forces: Terms
    elastic: Terms
    parts: Indices
    table: Array
    constants: Array
    moduli: int
    stiffening: Terms
    initial: Array
    skyline: Skyline
    factor: Array
    layout: Layout

    def respond(self, displacements: Array, states: Array) -> tuple[Array, Array]:
        record, datum, table = np.empty(len(states)), self.datum, self.table
        strains, stresses = record[: len(datum)], record[len(datum) : 2 * len(datum)]
        for i in range(len(datum)):
            strains[i], stresses[i] = -datum[i], 0.0
        add_product(self.measures, displacements, strains)
        add_product(self.elastic, strains, stresses)
        for part in self.parts:
            (start, stop), (first, last) = part["record"], part["constants"]
            own, before, count = record[start:stop], states[start:stop], _count(part)
            for i in range(3 * count, len(own)):
                own[unsigned(i)] = before[unsigned(i)]
            strain, stress, slope = own[:count], own[count : 2 * count], own[2 * count : 3 * count]
            _project(part, table, strains, strain)
            state = own[3 * count :].reshape(count, -1)
            uniaxial.respond(part["kind"], self.constants[first:last], strain, state, stress, slope)
            _add_stresses(part, table, stress, stresses)
        internal = np.zeros(len(displacements))
        add_product(self.forces, stresses, internal)
        return internal, record

    def refactorise(self, responses: Array) -> None:
        changes = np.zeros(self.moduli)
        for part in self.parts:
            slopes = responses[part["record"][0] + 2 * _count(part) :]
            _add_moduli(part, self.table, slopes, changes[part["moduli"] :])
        self.factor = self.initial.copy()
        add_product(self.stiffening, changes, self.factor)
        if not skyline.factorise(self.skyline, self.factor):
            reset(self)

    def solve(self, forces: Array) -> Array:
        return skyline.solve(self.skyline, self.factor, forces)


@serial
def made(fields: tuple[Any, ...]) -> Fibres:
    return Fibres(*fields)


@serial
def reset(fibres: Fibres) -> None:
    """Factorise the initial stiffness."""
    fibres.factor = fibres.initial.copy()
    skyline.factorise(fibres.skyline, fibres.factor)


@serial
def balance(
    fibres: Fibres,
    record: Array,
    loads: tuple[Array, Array, float, float],
    committed: Array,
    guess: Array,
    expected: tuple[float, float],
) -> tuple[int, int, Array, Array, Array, float, float, float]:
    """The search from `guess`. Returns its verdict and iterations; the displacements, reactions and
    record that it came to; and their load factor, error and scale."""
    (held, pattern, factor, scale), layout = loads, fibres.layout
    applied = Loads(held, pattern, reduced(layout, pattern), factor, scale)
    search = Search(fibres, layout, applied, record, len(fibres.parts) > 0)
    verdict, trial, iterations = converge(search, evaluate(search, guess), committed, expected)
    forces, net = reactions(layout, applied, trial.internal, trial.balance)
    factor, _, scale, error = trial.balance
    moved, record = trial.displacements, trial.responses
    return verdict, iterations, moved, forces, record, factor, max(error, net), scale


@helper
def _count(part: np.void) -> int:
    return part["points"] * (part["table"][1] - part["table"][0])


@helper
def _project(part: np.void, table: Array, strains: Array, fibres: Array) -> None:
    (start, stop), (first, second), size, at = part["table"], part["felt"], part["size"], 0
    for point in range(part["points"]):
        one, other = (
            strains[unsigned(first + point * size)],
            strains[unsigned(second + point * size)],
        )
        # A section has few fibres, and a `while` keeps the compiler from vectorising them at a loss.
        row = start
        while row != stop:
            fibres[unsigned(at)] = table[0, unsigned(row)] * one + table[1, unsigned(row)] * other
            row, at = row + 1, at + 1


@helper
def _add_stresses(part: np.void, table: Array, fibres: Array, stresses: Array) -> None:
    (start, stop), (first, second), size, at = part["table"], part["felt"], part["size"], 0
    for point in range(part["points"]):
        one, other, row = 0.0, 0.0, start
        while row != stop:
            force = table[2, unsigned(row)] * fibres[unsigned(at)]
            one, other = (
                one + table[0, unsigned(row)] * force,
                other + table[1, unsigned(row)] * force,
            )
            row, at = row + 1, at + 1
        stresses[unsigned(first + point * size)] += one
        stresses[unsigned(second + point * size)] += other


@helper
def _add_moduli(part: np.void, table: Array, slopes: Array, moduli: Array) -> None:
    (start, stop), initial, at = part["table"], part["slope"], 0
    for point in range(part["points"]):
        first, coupling, second, row = 0.0, 0.0, 0.0, start
        while row != stop:
            one, other = table[0, unsigned(row)], table[1, unsigned(row)]
            change = table[2, unsigned(row)] * (slopes[unsigned(at)] - initial)
            first, second = first + one * one * change, second + other * other * change
            coupling += one * other * change
            row, at = row + 1, at + 1
        moduli[3 * point] += first
        moduli[3 * point + 1] += coupling
        moduli[3 * point + 2] += second
