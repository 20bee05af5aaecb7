import pytest
from hypothesis import given
from hypothesis import strategies as st

from slabfem import InputError
from slabfem import units as u


@pytest.mark.parametrize(
    ("text", "dimension", "kips_and_inches"),
    [
        ("15 ft", u.LENGTH, 180),
        ("15'-4\"", u.LENGTH, 184),
        ("15 ft 4 1/2 in", u.LENGTH, 184.5),
        ("15\u2032 4\u2033", u.LENGTH, 184),
        ("3/4 in", u.LENGTH, 0.75),
        ('5-1/2"', u.LENGTH, 5.5),
        ("254MM", u.LENGTH, 10),
        ("4068 PSI", u.STRESS, 4.068),
        ("30 MPa", u.STRESS, 4.351132),
        ("30 N/mm2", u.STRESS, 4.351132),
        ("30 N/mm\u00b2", u.STRESS, 4.351132),
        ("144 psf", u.STRESS, 0.001),
        ("12 kips", u.FORCE, 12),
        ("-1e3 lb", u.FORCE, -1),
        ("6 k/ft", u.LINE_FORCE, 0.5),
        ("47 kip/in/in", u.LINE_STIFFNESS, 47),
        ("10 kip-ft", u.MOMENT, 120),
        ("1 kNm", u.MOMENT, 8.850746),
        ("1728 pcf", u.DENSITY, 0.001),
        ("2400 kg/m3", u.DENSITY, 149.8271 / 1728e3),
    ],
)
def test_quantities_read_as_people_type_them(text, dimension, kips_and_inches):
    assert u.parse(text, dimension, u.KIP_IN) == pytest.approx(kips_and_inches, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("4 ksi", "is not a length"),
        ("4 furlongs", "not a known unit"),
        ("1,500 mm", "decimals or thousands"),
        ("1/0 in", "divides by zero"),
        ("thick", "is not a length"),
        ("9**9**9 in", "cannot be read"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        u.parse(text, u.LENGTH, u.KIP_IN)


@given(
    st.floats(1e-6, 1e6),
    st.sampled_from([u.LENGTH, u.FORCE, u.MOMENT, u.STRESS, u.LINE_FORCE, u.INERTIA, u.DENSITY]),
    st.sampled_from(list(u.SYSTEMS.values())),
)
def test_a_systems_own_labels_read_back_unchanged(value, dimension, system):
    assert u.parse(f"{value!r} {system.label(dimension)}", dimension, system) == pytest.approx(
        value
    )


@given(st.text("0123456789.-/*^ e'\"inftkpsm", max_size=12) | st.text(max_size=8))
def test_any_text_gives_a_number_or_a_message(text):
    try:
        assert isinstance(u.parse(text, u.LENGTH, u.KIP_IN), float)
    except InputError as error:
        assert str(error).endswith((".", "?"))


PINT_NAMES = {
    **{"k": "kip", "kips": "kip", "lb": "lbf", "lbs": "lbf", "n": "N", "kn": "kN", "mn": "MN"},
    **{
        "kg": "kgf",
        "t": "tf",
        "tonne": "tf",
        "tonf": "tf",
        "nm": "N*m",
        "nmm": "N*mm",
        "knm": "kN*m",
    },
    **{"klf": "kip/ft", "plf": "lbf/ft", "ksf": "kip/ft^2", "psf": "lbf/ft^2"},
    **{"kcf": "kip/ft^3", "pcf": "lbf/ft^3", "pa": "Pa", "kpa": "kPa", "mpa": "MPa", "gpa": "GPa"},
}


def test_every_unit_is_as_pint_has_it():
    registry = pytest.importorskip("pint").UnitRegistry()
    for name, (_, force, length) in u._UNITS.items():
        expected = registry.Quantity(1.0, PINT_NAMES.get(name, name)).to(f"N^{force} * mm^{length}")
        found = u.parse(f"1 {name}", u.Dimension(name, force, length), u.SYSTEMS["N-mm"])
        assert found == pytest.approx(expected.magnitude, rel=1e-12), name
