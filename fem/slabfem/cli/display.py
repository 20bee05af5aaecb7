"""What the commands print. Results go to standard output, progress and warnings to standard error."""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Column, Table

from slabfem.formats.result_folder import to_json
from slabfem.structures.outcome import Progress
from slabfem.structures.structure import Structure
from slabfem.units import FORCE, LENGTH, LINE_FORCE, MOMENT, Units

if TYPE_CHECKING:
    from slabfem.studies.validation import Suite

_SOURCES = {"fe": "Finite elements", "closed_form": "Closed form", "test": "Test"}
_SECONDS_BETWEEN_LINES = 5.0


def _console() -> Console:
    """Markup is off, so that a title stays text. A pipe or a file gets lines unbroken."""
    width = None if sys.stdout.isatty() else 200
    return Console(markup=False, highlight=False, emoji=False, width=width)


def _table(*columns: Column) -> Table:
    return Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False)


def _cell(value: Any) -> str:
    if not isinstance(value, int | float):
        return "" if value is None else str(value).replace("-", " ")
    return f"{value:.0f}" if 1000 <= abs(value) < 1e7 else f"{value + 0.0:.4g}"


def status(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def summary(structure: Structure, results: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print(to_json(results))
    else:
        sources = [source for source in _SOURCES if results.get(source)]
        columns = (Column(_SOURCES[source], justify="right", overflow="fold") for source in sources)
        table = _table(Column(no_wrap=True), Column(no_wrap=True), *columns)
        for quantity in structure.QUANTITIES:
            keys = {"closed_form": quantity.closed_form_key or quantity.key}
            values = [results[source].get(keys.get(source, quantity.key)) for source in sources]
            if any(value is not None for value in values):
                unit = structure.system.label(quantity.dimension)
                table.add_row(quantity.label, unit, *map(_cell, values))
        console = _console()
        console.print(structure.title or structure.kind.capitalize(), style="bold")
        console.print(table)
        if cycles := results.get("fe", {}).get("cycles"):
            console.print(_cycle_table(cycles, structure.system))
        if results["dofs"] is not None:
            error = results["equilibrium_error"]
            console.print(
                f"{results['dofs']:,} unknowns; equilibrium error {error:.0e} of the load"
            )
    for warning in results["warnings"]:
        status(f"Warning: {warning}")


def _cycle_table(cycles: list[dict[str, float]], units: Units) -> Table:
    kinds = {"amplitude": LENGTH, "peak_load": FORCE, "stiffness": LINE_FORCE, "energy": MOMENT}
    headings = (f"{key.replace('_', ' ')}, {units.label(kind)}" for key, kind in kinds.items())
    table = _table(
        *(Column(heading[0].upper() + heading[1:], justify="right") for heading in headings)
    )
    table.title = "The last cycle at each amplitude"
    for cycle in cycles:
        table.add_row(*(_cell(cycle[key]) for key in kinds))
    return table


@contextmanager
def progress(units: Units) -> Iterator[Progress]:
    """A bar on a terminal; elsewhere a line every few seconds."""
    from rich import progress as bars

    bar = bars.Progress(
        bars.SpinnerColumn(),
        bars.BarColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}"),
        console=Console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
    )
    task = bar.add_task("building the model", total=1.0)
    last_line = time.monotonic()

    def show(done: float, displacement: float, load: float) -> None:
        nonlocal last_line
        text = f"{_cell(load)} {units.label(FORCE)} at {displacement:.3g} {units.label(LENGTH)}"
        bar.update(task, completed=done, description=text)
        if bar.disable and time.monotonic() - last_line > _SECONDS_BETWEEN_LINES:
            last_line = time.monotonic()
            status(f"{done:4.0%}  {text}")

    if bar.disable:
        yield show
    else:
        with bar:
            yield show


def validation(suites: Sequence["Suite"], as_json: bool) -> None:
    if as_json:
        cases = [{"suite": suite.name, **asdict(case)} for suite in suites for case in suite.cases]
        print(to_json({"cases": cases, "notes": {suite.name: suite.notes for suite in suites}}))
        return
    console = _console()
    for suite in suites:
        numbers = (Column(name, justify="right") for name in ("Reference", "Predicted", "Error"))
        table = _table(Column("Case"), Column("Quantity"), *numbers, Column())
        for case in suite.cases:
            error = "" if case.error is None else f"{case.error:+.1%}"
            values = _cell(case.reference), _cell(case.predicted)
            table.add_row(case.case, case.quantity, *values, error, "fitted" if case.fitted else "")
        console.print(suite.name, style="bold")
        console.print(table)
        console.print("\n".join(suite.notes), end="\n\n")
