"""The tables of a .s2k file. Table names are in upper case and keys in lower case."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, TypeVar

from slabfem.errors import InputError

_TABLE = re.compile(r'\s*TABLE:\s*"?([^"]*)"?\s*', re.IGNORECASE)
_PAIR = re.compile(r'([^\s="]+)=(?:"([^"]*)"|(\S*))')
Value = TypeVar("Value")


@dataclass(frozen=True, slots=True)
class Row:
    table: str
    line: int
    values: dict[str, str]

    def fail(self, problem: str) -> NoReturn:
        raise InputError(f'line {self.line}, table "{self.table}": {problem}')

    def refuse(self, what: str) -> NoReturn:
        self.fail(
            f"{what} would change the answer, and is not supported. Remove it from the model."
        )

    def text(self, key: str, default: str | None = None) -> str:
        found = self.values.get(key.lower()) or default
        return self.fail(f"{key} is missing. Add it.") if found is None else found

    def word(self, key: str, default: str | None = None) -> str:
        """A choice, in lower case."""
        return self.text(key, default).lower()

    def number(self, key: str, default: float | None = None) -> float:
        if default is not None and not self.values.get(key.lower()):
            return default
        try:
            value = float(self.text(key).replace(",", "."))
        except InputError:
            raise
        except ValueError:
            value = math.nan
        return value if abs(value) < 1e60 else self.fail(f"{key}={self.text(key)} is not a number.")

    def numbers(self, keys: str, default: float | None = 0.0) -> list[float]:
        return [self.number(key, default) for key in keys.split()]

    def positive(self, key: str, default: float | None = None) -> float:
        value = self.number(key, default)
        return value if value > 0 else self.fail(f"{key} must be positive, not {value:g}.")

    def flag(self, key: str, default: bool = False) -> bool:
        word = self.word(key, "yes" if default else "no")
        if word not in ("yes", "no", "true", "false"):
            self.fail(f"{key}={self.text(key)} should be Yes or No.")
        return word in ("yes", "true")

    def look_up(self, key: str, known: Mapping[str, Value], what: str) -> Value:
        """What this row names under `key`. Names are in any letter case; `known` has them in upper."""
        name = self.text(key)
        if name.upper() not in known:
            self.fail(f"{what} {name} is not defined. Add it, or correct {key}.")
        return known[name.upper()]


# Stands for an assignment that is absent, so that every key takes its default.
NO_ROW = Row("", 0, {})


class Database(dict[str, list[Row]]):
    def __missing__(self, table: str) -> list[Row]:
        return []

    def by_name(self, table: str, key: str) -> dict[str, Row]:
        """Each name's first row."""
        return {name: rows[0] for name, rows in self.grouped(table, key).items()}

    def grouped(self, table: str, key: str) -> dict[str, list[Row]]:
        groups: dict[str, list[Row]] = {}
        for row in self[table]:
            groups.setdefault(row.text(key).upper(), []).append(row)
        return groups

    def unique(self, table: str, key: str) -> dict[str, Row]:
        for rows in (groups := self.grouped(table, key)).values():
            if len(rows) > 1:
                rows[1].fail(f"{key} {rows[1].text(key)} is defined on line {rows[0].line} too.")
        return {name: rows[0] for name, rows in groups.items()}

    def add(self, table: str, line: int = 0, /, **values: Any) -> None:
        texts = {key.lower(): _text(value) for key, value in values.items()}
        self.setdefault(table, []).append(Row(table, line, texts))


def has_tables(text: str) -> bool:
    return re.search(r"^[ \t]*TABLE:", text, re.IGNORECASE | re.MULTILINE) is not None


def parse(text: str) -> Database:
    database, table, last = Database(), "", 0
    shared: dict[str, str] = {}
    for last, line in _joined_lines(text):
        if match := _TABLE.fullmatch(line):
            table = " ".join(match[1].upper().split())
        elif line.strip().upper() == "END TABLE DATA":
            return database
        elif table and not line.lstrip().startswith(("$", ";")):
            values = {
                shared.get(key) or shared.setdefault(key, key.lower()): quoted or plain
                for key, quoted, plain in _PAIR.findall(line)
            }
            row = Row(table, last, values)
            if not values:
                row.fail("this line has no Key=value pair. Correct it.")
            database.setdefault(table, []).append(row)
    raise InputError(
        f"line {last}: the file ends before END TABLE DATA, so it is cut short. Export it again."
    )


def _joined_lines(text: str) -> Iterator[tuple[int, str]]:
    """Lines that are not blank. One that ends in " _" goes on in the next."""
    pieces: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.rstrip()
        if line.endswith(" _"):
            pieces.append(line[:-1])
        elif line or pieces:
            yield number - len(pieces), "".join(pieces) + line
            pieces = []


def dumps(tables: Mapping[str, Sequence[Mapping[str, Any]]], heading: Sequence[str]) -> str:
    lines = ["File written by slabfem", *(f"$ {line}" for line in heading), " "]
    for name, rows in tables.items():
        if rows:
            lines.append(f'TABLE:  "{name}"')
            for row in rows:
                lines.append("".join(f"   {key}={_quoted(value)}" for key, value in row.items()))
            lines.append(" ")
    return "\r\n".join([*lines, "END TABLE DATA", ""])


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return f"{value + 0.0:.14g}" if isinstance(value, float) else str(value)


def _quoted(value: Any) -> str:
    text = _text(value)
    return f'"{text}"' if re.search(r"[\s,]", text) or not text else text
