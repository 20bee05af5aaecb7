"""Each block's response, read from the flat record that `Fibres` keeps of a state."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from slabfem.arrays import Array
from slabfem.materials.law import Law, Response
from slabfem.materials.section import Section


class Place(NamedTuple):
    """Where the `points` of a law lie in a record. A section's `state` is the places of its parts."""

    law: Law
    points: int
    strains: slice
    stresses: slice
    state: Any

    def read(self, record: Array) -> Response:
        law, points, state = self.law, self.points, self.state
        if isinstance(law, Section):
            state = [part.read(record) for part in state]
        elif state:
            state = record[state].reshape(points, -1)
        strain = record[self.strains].reshape(points, -1)
        stress = record[self.stresses].reshape(points, -1)
        return Response(strain, stress, state, lambda: law.respond(strain, state).tangent())

    def write_state(self, state: Any, record: Array) -> None:
        if isinstance(self.law, Section):
            for part, response in zip(self.state, state, strict=True):
                part.write_state(response.state, record)
        elif self.state:
            record[self.state] = state.ravel()


class Recorded(Mapping[str, Response]):
    """The responses are views of the record, made when they are first asked for."""

    def __init__(self, places: dict[str, Place], record: Array) -> None:
        self.places, self.record = places, record
        self._made: dict[str, Response] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(self.places)

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, name: str) -> Response:
        if name not in self._made:
            self._made[name] = self.places[name].read(self.record)
        return self._made[name]
