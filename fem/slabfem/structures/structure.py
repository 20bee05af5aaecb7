"""What every kind of structure has in common."""

import re
from abc import abstractmethod
from collections.abc import Mapping
from copy import deepcopy
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import PrivateAttr, ValidationError, field_validator

from slabfem.errors import InputError
from slabfem.structures.outcome import Design, Outcome, Progress, Quantity
from slabfem.structures.schema import Table, choice, current_units, explain, whole
from slabfem.units import KIP_IN, STRESS, SYSTEMS, Dimension, Units

if TYPE_CHECKING:
    from slabfem.structures.problem import Problem

# The version of model files and result folders that this release writes.
FORMAT = 1
_Systems = Literal["kip-in", "N-mm", "kN-m"]


class Structure(Table):
    """A checked description. Its keyword arguments are a model file's keys, with dicts for tables.

    Every quantity is held in the system named by `units`, and defaults are filled in.
    """

    format: Annotated[int, whole()] = FORMAT
    kind: str
    title: str = ""
    units: Annotated[_Systems, choice(_Systems)]

    # The results that the command line prints, in order.
    QUANTITIES: ClassVar[tuple[Quantity, ...]]
    # The key that holds the path of a file which the structure needs, if there is one.
    FILE_KEY: ClassVar[str | None] = None
    # What the `shear` column of an `interface` table measures.
    INTERFACE_SHEAR: ClassVar[Dimension] = STRESS
    _given: dict[str, Any] = PrivateAttr()

    def __init__(self, /, **keys: Any) -> None:
        systems = {name.lower(): system for name, system in SYSTEMS.items()}
        token = current_units.set(systems.get(str(keys.get("units")).strip().lower(), KIP_IN))
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise InputError(explain(error, type(self))) from None
        finally:
            current_units.reset(token)
        self._given = deepcopy(keys)

    @field_validator("format")
    @classmethod
    def _readable(cls, version: int) -> int:
        if version > FORMAT:
            raise InputError(f"this release reads format {FORMAT}, not {version}. Upgrade slabfem.")
        return version

    @property
    def system(self) -> Units:
        return SYSTEMS[self.units]

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with other values for dotted keys, such as {"slab.thickness": "6 in"}.

        None removes a key. Defaults that depend on the changed keys follow them.
        """
        return type(self)(**with_changes(self._given, changes))

    def to_dict(self) -> dict[str, Any]:
        """The model file's content, defaults included."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)

    @abstractmethod
    def design(self) -> Design:
        """The closed-form equations."""

    @abstractmethod
    def analyse(self, progress: Progress) -> Outcome:
        """The finite elements. Import the solver in here, so that `design` stays quick to start."""

    @abstractmethod
    def problem(self) -> "Problem":
        """The solver's model and its loading, for export."""


def with_changes(keys: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of a model file's content with dotted keys set, or removed where the value is None.

    The tables of a list count from 1, as in "parts[2].thickness" or "parts.2.thickness".
    """
    changed = deepcopy(dict(keys))
    for dotted, value in changes.items():
        *path, last = re.sub(r"\[(\d+)\]", r".\1", dotted).split(".")
        table: Any = changed
        for name in path:
            place = _place(table, name, dotted)
            table = table[place] if isinstance(table, list) else table.setdefault(place, {})
        place = _place(table, last, dotted)
        if value is not None:
            table[place] = value
        elif isinstance(table, list) or place in table:
            del table[place]
    return changed


def _place(table: Any, name: str, dotted: str) -> Any:
    if isinstance(table, dict):
        return name
    if not isinstance(table, list):
        raise InputError(f"{dotted}: what holds {name} is not a table. Set it as a whole.")
    if not (name.isdecimal() and 1 <= int(name) <= len(table)):
        raise InputError(
            f"{dotted}: this is a list. Put a number from 1 to {len(table)} before {name}."
        )
    return int(name) - 1
