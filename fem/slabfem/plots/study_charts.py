"""Charts of many runs: a result against parameters, and equations against the finite elements."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from slabfem.files.writing import replacing

# Okabe and Ito's colours. The markers differ too, so that a print in grey still reads.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")
_MARKERS = "os^Dv<"
_PANELS_ACROSS, _MOST_LINES, _MOST_CATEGORIES = 3, 40, 30
# A title may hold a dollar sign, which must not start a formula.
_STYLE: Any = {"text.parse_math": False, "axes.grid": True, "grid.alpha": 0.3, "font.size": 9}
Values = Sequence[Any]


@dataclass(frozen=True)
class Parity:
    """One result: the finite elements' values, and each set of equations' under its label."""

    title: str
    unit: str
    finite_elements: Values
    equations: Mapping[str, Values]


def against_parameters(
    path: Path, title: str, label: str, parameters: Mapping[str, Values], series: Mapping[str, Values]
) -> None:
    """A panel for each parameter. A line joins the cases that differ in that parameter alone."""
    across = min(len(parameters), _PANELS_ACROSS)
    down = ceil(len(parameters) / across)
    with rc_context(_STYLE):
        figure = Figure(figsize=(max(4.2 * across, 6), 3.6 * down + 0.8), layout="constrained")
        for number, name in enumerate(parameters):
            axes = figure.add_subplot(down, across, number + 1)
            _panel(axes, name, parameters, series)
            axes.set_ylabel(label)
        handles = figure.axes[0].get_legend_handles_labels()
        figure.legend(*handles, loc="outside lower center", ncols=len(series), frameon=False)
        figure.suptitle(textwrap.fill(title, 60 * across))
        _save(figure, path)


def _panel(
    axes: Axes, name: str, parameters: Mapping[str, Values], series: Mapping[str, Values]
) -> None:
    places = parameters[name]
    numeric = all(type(value) in (int, float) for value in places if value is not None)
    if not numeric:
        names = ["as the model" if value is None else str(value) for value in places]
        order = {text: number for number, text in enumerate(dict.fromkeys(names))}
        places = [order[text] for text in names]
        if len(order) <= _MOST_CATEGORIES:
            slanted: Any = {"rotation": 40, "ha": "right"} if len("".join(order)) > 36 else {}
            axes.set_xticks(range(len(order)), [text[:28] for text in order], **slanted)
        axes.set_xlim(-0.5, len(order) - 0.5)
    alike: dict[tuple[Any, ...], list[int]] = {}
    for case in range(len(places)):
        others = tuple(values[case] for other, values in parameters.items() if other != name)
        alike.setdefault(others, []).append(case)
    for number, (label, values) in enumerate(series.items()):
        points = {
            case: point for case, point in enumerate(zip(places, values, strict=True))
            if None not in point
        }  # fmt: skip
        shift = 0.0 if numeric else 0.2 * (number - (len(series) - 1) / 2)
        xs, ys = [x + shift for x, _ in points.values()], [y for _, y in points.values()]
        _dots(axes, xs, ys, number, label)
        for cases in alike.values() if numeric and len(alike) <= _MOST_LINES else ():
            line = sorted(points[case] for case in cases if case in points)
            axes.plot(*zip(*line, strict=True), color=_COLOURS[number], linewidth=0.8, alpha=0.5)
    axes.set_xlabel(name)


def parity(path: Path, title: str, results: Sequence[Parity]) -> None:
    """A point on the diagonal is an equation that agrees with the finite elements."""
    with rc_context(_STYLE):
        figure = Figure(figsize=(max(4.6 * len(results), 6), 5), layout="constrained")
        for position, result in enumerate(results):
            axes = figure.add_subplot(1, len(results), position + 1)
            for number, (label, values) in enumerate(result.equations.items()):
                _dots(axes, result.finite_elements, values, len(result.equations) - 1 - number, label)
            top = 1.05 * max(map(max, [result.finite_elements, *result.equations.values()]))
            axes.plot([0, top], [0, top], color="black", linewidth=0.8)
            band = {"color": "grey", "alpha": 0.15, "linewidth": 0, "label": "Within 10 %"}
            axes.fill_between([0, top], [0, 0.9 * top], [0, 1.1 * top], **band)  # type: ignore[arg-type]
            axes.set(xlim=(0, top), ylim=(0, top), aspect="equal", title=result.title)
            axes.set(xlabel=f"Finite elements, {result.unit}", ylabel=f"Equation, {result.unit}")
            axes.legend(loc="lower right")
        figure.suptitle(textwrap.fill(title, 60 * len(results)))
        _save(figure, path)


def _dots(axes: Axes, xs: Values, ys: Values, number: int, label: str) -> None:
    """The first series is filled, and lies under the open ones."""
    colour = _COLOURS[number]
    axes.plot(
        xs,
        ys,
        _MARKERS[number],
        color=colour,
        markerfacecolor="none" if number else colour,
        markersize=5 if len(xs) < 200 else 2.5,
        label=label,
    )


def _save(figure: Figure, path: Path) -> None:
    with replacing(path) as draft:
        figure.savefig(draft, dpi=130)
