"""What a fit hands back."""

from dataclasses import dataclass, field
from math import isfinite
from typing import Any

from slabfem import units as u


@dataclass(frozen=True)
class Report:
    """`specimens` and `groups` are rows of results, in `units`; `dimensions` says what each column is.
    A group's "keys" are the lines to put in a model file."""

    kind: str
    units: u.Units
    specimens: list[dict[str, Any]]
    groups: list[dict[str, Any]]
    dimensions: dict[str, u.Dimension]
    warnings: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "kind": self.kind,
            "units": self.units.name,
            "specimens": [_finite(row) for row in self.specimens],
            "groups": [_finite(row) for row in self.groups],
            "warnings": self.warnings,
        }


def _finite(row: dict[str, Any]) -> dict[str, Any]:
    return {
        key: None if isinstance(value, float) and not isfinite(value) else value
        for key, value in row.items()
    }


def with_unit(value: float, dimension: u.Dimension, units: u.Units) -> str:
    """As a model file in any system can take it."""
    return f"{value:.6g} {units.label(dimension)}"
