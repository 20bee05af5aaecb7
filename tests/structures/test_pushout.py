import numpy as np
import pytest

import slabfem
from slabfem.errors import InputError
from support import MODELS

FILES = sorted((MODELS / "pushouts").iterdir())


def specimen(name, **changes):
    return slabfem.load(MODELS / "pushouts" / f"{name}.toml", changes)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_the_elements_match_the_closed_forms(path):
    summary = slabfem.run(slabfem.load(path)).summary
    assert summary["status"] == "complete"
    assert summary["fe"]["strength"] == pytest.approx(summary["closed_form"]["strength"], rel=0.02)
    assert summary["fe"]["stiffness"] == pytest.approx(
        summary["closed_form"]["stiffness"], rel=0.02
    )


def test_a_linear_interface_has_the_exact_shear_lag():
    long = specimen("long", interface={"curve": {"slips": [1.0], "forces": [2.0]}})
    result = slabfem.run(long.changed({"analysis": {"type": "linear", "load": 1.0}}))
    rate = (2.0 * 12 * (1 / (29_000 * 16 * 0.034) + 1 / (long.slab.modulus * 48))) ** 0.5
    table = result.tables["interface"]
    exact = rate * np.cosh(rate * (63 - table["position"])) / np.sinh(rate * 63) / 12
    assert table["shear"] == pytest.approx(exact, rel=2e-3)
    assert long.design().closed_form["stiffness"] == pytest.approx(2.0 / exact[0], rel=1e-3)


def test_slip_progresses_along_a_long_specimen_but_not_a_short_one():
    spread = {}
    for name in ("long", "short"):
        result = slabfem.run(specimen(name))
        table = result.tables["progression"]
        at_ends = [
            table["slip"][table["step"] == step][[0, -1]] for step in np.unique(table["step"])
        ]
        spread[name] = max(loaded for loaded, far in at_ends if far < 0.002)
    assert spread["long"] > 4 * spread["short"]


def test_a_stud_pushout_gives_bolluyts_stud_stiffness():
    one = specimen("studs", **{"studs.positions": 0.0, "studs.per_row": 1, "studs.strength": 20.0})
    found = slabfem.run(one).summary["fe"]
    assert found["stiffness"] == pytest.approx(61 * 20, rel=0.01)
    assert found["strength"] == pytest.approx(20, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"interface": None, "studs": None}, "edge_zone"),
        ({"deck.ribs": "y"}, "deck.ribs"),
        ({"deck": None}, "deck"),
        ({"studs.positions": [70]}, "studs.positions"),
    ],
)
def test_bad_input_names_its_key(changes, key):
    with pytest.raises(InputError, match=f": {key}: "):
        specimen("long-with-stud", **changes)
