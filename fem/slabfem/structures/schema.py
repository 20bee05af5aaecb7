"""The building blocks of model files: tables, quantities with units, choices and clear errors."""

import math
from contextvars import ContextVar
from typing import Annotated, Any, Literal, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from slabfem import units as u
from slabfem.errors import InputError, suggest

# The system of the model that is being validated.
current_units: ContextVar[u.Units] = ContextVar("current_units", default=u.KIP_IN)


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    def fill(self, key: str, value: Any) -> None:
        """Give a key that the user left out its default, where that depends on other keys."""
        if key not in self.model_fields_set:
            self.__dict__[key] = value


class KeyedError(InputError):
    """A fault that a table's validator finds in one of its keys."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


def derived() -> Any:
    """The default of a number that `Table.fill` sets."""
    return Field(default_factory=lambda: math.nan)


def default(kip_inch_value: float, dimension: u.Dimension) -> Any:
    """A default with a dimension."""
    return Field(default_factory=lambda: kip_inch_value * current_units.get().scale(dimension))


def measure(dimension: u.Dimension, low: float = 1e-9, high: float = 1e12) -> BeforeValidator:
    """Reads a number or a text with a unit. `low` and `high`, in kips and inches, bound what is
    physically plausible, which is what catches a number typed in the wrong unit."""

    def read(given: Any) -> float:
        units = current_units.get()
        if isinstance(given, str):
            value = u.parse(given, dimension, units)
        elif hasattr(given, "__float__") and not isinstance(given, bool) and abs(given) < 1e300:
            value = float(given)
        else:
            raise InputError(f"{_shown(given)} is not a {dimension.name}. Give a finite number.")
        scale, label = units.scale(dimension), units.label(dimension)
        if low * scale * (1 - math.copysign(1e-9, low)) <= value <= high * scale * (1 + 1e-9):
            return value
        shown = f"{value:g} {label}".strip()
        if value <= 0 < low or value < 0 == low:
            raise InputError(f"{shown} is too small. Give a positive {dimension.name}.")
        meant = [
            f'"{value:g} {unit}"'
            for unit in (() if isinstance(given, str) else dimension.usual)
            if low <= u.parse(f"{value:g} {unit}", dimension, u.KIP_IN) <= high
        ]
        remedy = (
            f"If you meant {meant[0]}, write that." if meant else "Check the value and its unit."
        )
        limits = f"{low * scale:.3g} to {high * scale:.3g} {label}".strip()
        raise InputError(f"{shown} is outside the plausible range, {limits}. {remedy}")

    # The reference of model keys prints this.
    read.__doc__ = dimension.name
    return BeforeValidator(read, json_schema_input_type=float | str)


def choice(options: Any) -> BeforeValidator:
    """Reads one of a `Literal`'s strings, in any letter case."""
    names = {name.lower(): name for name in get_args(options)}

    def read(given: Any) -> str:
        key = str(given).strip().lower()
        if key not in names:
            raise InputError(
                f"{_shown(given)} is not a choice here. {suggest(key, names.values())}"
            )
        return names[key]

    return BeforeValidator(read)


def whole(low: int = 1, high: int = 100_000) -> BeforeValidator:
    def read(given: Any) -> int:
        if isinstance(given, str) and given.strip().isdecimal() and len(given) < 20:
            given = int(given)
        numeric = hasattr(given, "__float__") and not isinstance(given, bool)
        if not (numeric and low <= given <= high and given == int(given)):
            raise InputError(f"{_shown(given)} won't do. Give a whole number from {low} to {high}.")
        return int(given)

    return BeforeValidator(read)


def one_or_more(repeat: int = 1) -> BeforeValidator:
    """Lets one value stand for a list that holds it `repeat` times."""

    def read(given: Any) -> Any:
        given = given.tolist() if hasattr(given, "tolist") else given
        return given if isinstance(given, list | tuple) else [given] * repeat

    return BeforeValidator(read)


def _text(given: Any) -> Any:
    return str(given) if isinstance(given, int) else given


_Axes = Literal["x", "y"]
Axis = Annotated[_Axes, choice(_Axes)]
Name = Annotated[str, BeforeValidator(_text, json_schema_input_type=str | int), Field(min_length=1)]
Coordinate = Annotated[float, measure(u.LENGTH, -1e9, 1e9)]
Count = Annotated[int, whole()]
Length = Annotated[float, measure(u.LENGTH, 1e-4, 1e6)]
Force = Annotated[float, measure(u.FORCE)]
Moment = Annotated[float, measure(u.MOMENT)]
LineForce = Annotated[float, measure(u.LINE_FORCE)]
Share = Annotated[float, measure(u.RATIO, 0.0, 1.0)]
SteelStrength = Annotated[float, measure(u.STRESS, 10, 300)]


def explain(error: ValidationError, table: type[BaseModel]) -> str:
    """One line for the fault to mend first: the key, what is wrong, and the remedy."""
    # A misspelt key also shows up as a missing one, so it goes first.
    fault = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
    path, cause = list(fault["loc"]), fault.get("ctx", {}).get("error")
    if isinstance(cause, KeyedError):
        path.append(cause.key)
    if fault["type"] == "extra_forbidden":
        problem = f"no such key. {suggest(str(path[-1]), _keys(table, path[:-1]))}"
    elif fault["type"] == "missing":
        keys = _keys(table, path, required=True)
        problem = (
            f"missing. Add this table, with {', '.join(keys)}." if keys else "missing. Add it."
        )
    elif fault["type"] == "model_type":
        problem = (
            f"{_shown(fault['input'])} should be a table with {', '.join(_keys(table, path))}."
        )
    elif cause is not None:
        problem = str(cause)
    else:
        wanted = fault["msg"].replace("Input should", "it should").replace("Tuple", "the list")
        problem = f"{_shown(fault['input'])} won't do: {wanted.replace('tuple', 'list')}."
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)
    return f"{key.lstrip('.')}: {problem}" if key else problem


def _keys(table: Any, path: list[int | str], required: bool = False) -> list[str]:
    """The keys of the table at `path`, or none if that is not a table."""
    for part in path:
        if table is not None and isinstance(part, str):
            fields = {field.alias or name: field for name, field in table.model_fields.items()}
            table = _table_in(fields[part].annotation) if part in fields else None
    if table is None:
        return []
    fields = table.model_fields.items()
    return [field.alias or name for name, field in fields if field.is_required() or not required]


def _table_in(annotation: Any) -> type[BaseModel] | None:
    if not get_args(annotation):
        is_table = isinstance(annotation, type) and issubclass(annotation, BaseModel)
        return annotation if is_table else None
    return next(filter(None, map(_table_in, get_args(annotation))), None)


def _shown(value: Any) -> str:
    text = f'"{value}"' if isinstance(value, str) else str(value)
    return text if len(text) < 60 else text[:57] + "..."
