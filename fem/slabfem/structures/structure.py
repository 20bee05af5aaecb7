"""What every kind of structure has in common."""

from abc import abstractmethod
from collections.abc import Mapping
from copy import deepcopy
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import PrivateAttr, ValidationError, field_validator

from slabfem.errors import InputError
from slabfem.structures.outcome import Design, Outcome, Progress, Quantity
from slabfem.structures.schema import Table, choice, current_units, explain, whole
from slabfem.units import KIP_IN, SYSTEMS, Units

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


def with_changes(keys: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of a model file's content with dotted keys set, or removed where the value is None."""
    changed = deepcopy(dict(keys))
    for dotted, value in changes.items():
        *tables, last = dotted.split(".")
        table = changed
        for name in tables:
            table = table.setdefault(name, {})
            if not isinstance(table, dict):
                raise InputError(f"{dotted}: {name} is not a table. Set {name} as a whole.")
        if value is None:
            table.pop(last, None)
        else:
            table[last] = value
    return changed
