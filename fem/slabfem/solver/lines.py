"""Turns a model of frames and connectors into `Fibres`."""

from collections.abc import Mapping

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.compiled import serial
from slabfem.elements.connector import Connector
from slabfem.elements.frame import Frame
from slabfem.materials import uniaxial
from slabfem.materials.elastic import Elastic
from slabfem.materials.law import Law, Response
from slabfem.materials.section import Part, Section, acting_on
from slabfem.solver import fibres
from slabfem.solver.compressed import Lists, Rows, Terms, joined, taken
from slabfem.solver.records import Place, Recorded
from slabfem.solver.skyline import Skyline, laid_out
from slabfem.solver.system import System

# Beyond these the general path, which has all the cores and LAPACK, is as quick.
_MOST_UNKNOWNS, _MOST_WORK = 5000, 3e6


def line_model(system: System, responses: Mapping[str, Response]) -> "LineModel | None":
    """None unless the model is small, slender and nonlinear, with parts that `Fibres` can take."""
    if not (system.nonlinear and system.by_cholesky and system.pattern.size <= _MOST_UNKNOWNS):
        return None
    for block in system.model.blocks.values():
        parts = _parts(block.law)
        known = all(uniaxial.encoded(part.law) for part in parts)
        if not (isinstance(block.element, Frame | Connector) and known and len(_felt(parts)) <= 2):
            return None
    points, free = system.model.points, system.dofs.free
    along = points[free // 6, np.argmax(np.ptp(points, axis=0))]
    skyline, spots = laid_out(system.pattern.columns, np.lexsort((free, along)))
    return LineModel(system, responses, skyline, spots) if skyline.work <= _MOST_WORK else None


def _parts(law: Law) -> list[Part]:
    """The nonlinear ones. A spring is a section of one fibre."""
    if isinstance(law, Section):
        return law.nonlinear_parts
    return [] if isinstance(law, Elastic) else [acting_on(law, [0], len(law.stiffness))]


def _felt(parts: list[Part]) -> list[int]:
    """The section's strains that any fibre feels."""
    return sorted({strain for part in parts for strain in part.projection.nonzero()[2].tolist()})


def _appended(pieces: list[Array], piece: Array) -> tuple[int, int]:
    """Where the piece will start and stop, once all are joined along their last axis."""
    start = sum(one.shape[-1] for one in pieces)
    pieces.append(piece)
    return start, start + piece.shape[-1]


class LineModel:
    """Its `fibres` take the `still` dofs, which only a support can move, to stay at zero. The entries of
    the system's matrix go to `spots` in the `skyline`."""

    def __init__(
        self, system: System, responses: Mapping[str, Response], skyline: Skyline, spots: Indices
    ) -> None:
        self._system, self.places = system, dict[str, Place]()
        self._moving = np.diff(system.dofs.rows.starts) > 0
        self.still = np.flatnonzero(~self._moving)
        self._strains = sum(response.strain.size for response in responses.values())
        self._length, self._moduli = 2 * self._strains, 0
        self._parts, self._table, self._constants = list[tuple](), list[Array](), list[Array]()
        datum, maps, section = np.zeros(self._strains), [], 0
        for name, block in system.model.blocks.items():
            felt = _felt(_parts(block.law))
            place = self.places[name] = self._place(block.law, responses[name], felt, section)
            if name in system.datum:
                datum[place.strains] = system.datum[name].ravel()
            maps.append(self._maps(name, felt, section))
            section = place.strains.stop
            self._moduli += 3 * place.points if felt else 0
        measures, forces, elastic, stiffening = (joined(terms) for terms in zip(*maps, strict=True))
        initial = np.bincount(spots, system.assemble(None), skyline.starts[-1])
        fields = (
            measures,
            datum,
            forces,
            elastic,
            np.array(self._parts, fibres.PART),
            np.hstack(self._table),
            np.concatenate(self._constants),
            self._moduli,
            stiffening._replace(rows=spots.astype(np.uint32)[stiffening.rows]),
            initial,
            skyline,
            initial,
            system.layout,
        )
        self.fibres = fibres.made(fields)
        fibres.reset(self.fibres)

    def record(self, responses: Mapping[str, Response]) -> Array:
        """A record that has their states."""
        if isinstance(responses, Recorded) and responses.places is self.places:
            return responses.record
        record = np.zeros(self._length)
        for name, place in self.places.items():
            place.write_state(responses[name].state, record)
        return record

    def _place(self, law: Law, response: Response, felt: list[int], section: int) -> Place:
        """Adds the law's parts to the tables, and makes room for them in the record."""
        (points, size), places = response.strain.shape, []
        answers = response.state if isinstance(law, Section) else [response]
        for part, answer in zip(_parts(law), answers, strict=False):
            encoded, count, start = uniaxial.encoded(part.law), len(answer.strain), self._length
            assert encoded
            table = np.zeros((3, len(part.weights)))
            table[: len(felt)], table[2] = part.projection[:, 0, felt].T, part.weights
            strains, stresses, _, state = map(self._room, (count, count, count, answer.state.size))
            places.append(Place(part.law, count, strains, stresses, state))
            self._parts.append(
                (
                    encoded[0],
                    _appended(self._constants, encoded[1]),
                    part.law.stiffness[0, 0],
                    _appended(self._table, table),
                    points,
                    size,
                    (section + felt[0], section + felt[-1]),
                    self._moduli,
                    (start, self._length),
                )
            )
        strains, stresses = (
            slice(at, at + points * size) for at in (section, section + self._strains)
        )
        if isinstance(law, Section):
            return Place(law, points, strains, stresses, places)
        return Place(law, points, strains, stresses, places[0].state if places else None)

    def _room(self, length: int) -> slice:
        self._length += length
        return slice(self._length - length, self._length)

    def _maps(self, name: str, felt: list[int], section: int) -> tuple[Terms, ...]:
        """The block's share of `measures`, `forces`, `elastic` and `stiffening`. Strains that stay at
        zero are left out, which is half of them in a plane beam."""
        system = self._system
        block, operator = system.model.blocks[name], system.operators[name]
        law, (_, points, size, width) = block.law, operator.matrices.shape
        matrices, weights = (
            operator.matrices[operator.shapes],
            operator.weights[operator.shapes].ravel(),
        )
        entries = np.flatnonzero(matrices)
        rows, local = np.divmod(entries, width)
        sections, strains = np.divmod(rows, size)
        dofs, values = block.dofs[sections // points, local], matrices.ravel()[entries]

        moving = self._moving[dofs]
        moduli = law.elastic if isinstance(law, Section) else law.stiffness * (not felt)
        moduli = moduli * (np.bincount(strains[moving], minlength=size) > 0)
        sides = np.full(size, -1)
        sides[felt] = range(len(felt))
        stressed = (moduli.any(axis=1) | (sides >= 0))[strains]
        (i, j), firsts = moduli.nonzero(), section + size * np.arange(len(weights))[:, None]

        own = np.flatnonzero(moving & (sides[strains] >= 0))
        by_section = Rows(
            np.searchsorted(sections[own], np.arange(len(weights) + 1)),
            sides[strains[own]],
            values[own],
        )
        unknowns = taken(system.dofs.rows, dofs[own])
        return (
            Terms(section + rows[moving], dofs[moving], values[moving]),
            Terms(dofs[stressed], section + rows[stressed], (values * weights[sections])[stressed]),
            Terms((firsts + i).ravel(), (firsts + j).ravel(), np.tile(moduli[i, j], len(weights))),
            _stiffening(by_section, unknowns, weights, system.pattern.columns, self._moduli),
        )


@serial
def _stiffening(
    entries: Rows, unknowns: Rows, weights: Array, pattern: Lists, modulus: int
) -> Terms:
    """B' D B for a unit of each modulus. `entries` has a row of B's for each section, whose columns say
    which of the two strains they belong to. `unknowns` has a row for each of those entries."""
    room, count = 0, 0
    for section in range(len(weights)):
        ends = (
            unknowns.starts[entries.starts[section]],
            unknowns.starts[entries.starts[section + 1]],
        )
        room += (ends[1] - ends[0]) ** 2
    places: Indices = np.empty(room, dtype=np.int64)
    moduli, values = np.empty(room, dtype=np.int64), np.empty(room)
    for section in range(len(weights)):
        first, last = entries.starts[section], entries.starts[section + 1]
        for a in range(first, last):
            for b in range(first, last):
                product = weights[section] * entries.values[a] * entries.values[b]
                for m in range(unknowns.starts[a], unknowns.starts[a + 1]):
                    for n in range(unknowns.starts[b], unknowns.starts[b + 1]):
                        if unknowns.columns[m] >= unknowns.columns[n]:
                            place = pattern.starts[unknowns.columns[n]]
                            while pattern.members[place] != unknowns.columns[m]:
                                place += 1
                            places[count] = place
                            moduli[count] = (
                                modulus + 3 * section + entries.columns[a] + entries.columns[b]
                            )
                            values[count] = product * unknowns.values[m] * unknowns.values[n]
                            count += 1
    return Terms(places[:count], moduli[:count], values[:count])
