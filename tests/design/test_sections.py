import csv

import pytest

from slabfem import InputError
from slabfem.design.sections import rolled, standard_name
from slabfem.units import KIP_IN, SYSTEMS
from support import ROOT


def test_plates_and_fillets_give_every_listed_area_and_inertia():
    with (ROOT / "fem/slabfem/design/rolled_sections.csv").open() as file:
        for row in csv.DictReader(file):
            shape = rolled(row["name"], KIP_IN if row["unit"] == "in" else SYSTEMS["N-mm"])
            listed = float(row["area"]), float(row["inertia"])
            assert (shape.area, shape.inertia) == pytest.approx(listed, rel=0.02), row["name"]


def test_an_ipe_300_has_its_catalogue_properties():
    shape = rolled("IPE300", SYSTEMS["N-mm"])
    assert (shape.area, shape.inertia, shape.weak_inertia) == pytest.approx(
        (5381, 8356e4, 604e4), rel=0.003
    )


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("w16 X 57", "W16x57"),
        ("HE 200 B", "HEB200"),
        ("457x191x67 UB", "UB457x191x67"),
        ("ipe 300", "IPE300"),
    ],
)
def test_names_are_read_in_their_usual_spellings(typed, name):
    assert standard_name(typed) == name


def test_an_unknown_name_suggests_the_nearest():
    with pytest.raises(InputError, match=r"Did you mean .*W16x57"):
        standard_name("W16x56")
