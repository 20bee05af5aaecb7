"""The diaphragm with elastic concrete: stiffness, edge forces and the edge zone."""

import numpy as np
import pytest

import slabfem
from slabfem.units import SYSTEMS
from support import MODELS

ELEMENTS = ["membrane", "shell", "solid"]


def run(model, elements="membrane", changes=None, **analysis):
    settings = {"elements": elements, "concrete": "elastic", **analysis}
    keys = {f"analysis.{key}": value for key, value in settings.items()}
    return slabfem.run(model.changed({**keys, **(changes or {})}))


def fe(*arguments, **settings):
    return run(*arguments, **settings).summary["fe"]


@pytest.fixture(scope="module")
def slab_8():
    return slabfem.load(MODELS / "bolluyt" / "slab-8.toml")


def test_the_membrane_matches_an_independent_plane_stress_model(slab_3):
    springs = {"edge_zone.stiffness_transverse": 30, "edge_zone.stiffness_parallel": 30}
    result = run(slab_3, changes=springs, type="linear", load=180.0)
    assert result.summary["fe"]["stiffness"] == pytest.approx(1071, rel=0.05)
    table = result.tables["edge_forces"]
    position = table["position"][table["edge"] == "south"]
    south, north, east, west = (
        np.abs([table["qx"], table["qy"]])[:, table["edge"] == edge]
        for edge in ("south", "north", "east", "west")
    )
    middle = (position > 30) & (position < 150)
    assert south[0] == pytest.approx(0.88, abs=0.04)
    assert south[1] == pytest.approx(1.04 * np.abs(position / 90 - 1), abs=0.025)
    assert north[0] == pytest.approx(0.885, abs=0.035)
    assert north[1, [0, -1]] == pytest.approx(0.65, abs=0.02)
    assert north[1, middle].max() < 0.06
    assert east[1, [0, -1]] == pytest.approx([1.04, 0.65], abs=0.02)
    assert east[0, [0, -1]] == pytest.approx(0.9, abs=0.06)
    assert east[0, middle].max() < 0.1
    assert west == pytest.approx(east)


@pytest.mark.parametrize("elements", ELEMENTS)
@pytest.mark.parametrize("specimen", ["slab_3", "slab_8"])
def test_edge_forces_balance_the_slab_and_the_load(specimen, elements, request):
    oblong = {"panel.width": 240, "panel.length": 144, "deck.ribs": "x"}
    model = request.getfixturevalue(specimen)
    table = run(model, elements, oblong, type="linear", load=10.0).tables["edge_forces"]
    edge, along = table["edge"], table["position"]
    x = np.select([edge == "east", edge == "west"], [240, 0], along)
    y = np.select([edge == "north", edge == "south"], [144, 0], along)
    fx, fy = table["qx"] * table["length"], table["qy"] * table["length"]
    assert [fx.sum(), fy.sum(), (x @ fy - y @ fx) / 240] == pytest.approx([0, 0, 0], abs=1e-6)
    # The frame is a linkage, so the load's work in swaying it all goes into the springs.
    assert fx @ y / 144 == pytest.approx(10.0)


@pytest.mark.parametrize("ribs", ["x", "y"])
def test_shell_and_solid_agree_on_stiffness(slab_3, ribs):
    shell, solid = (
        fe(slab_3, kind, {"deck.ribs": ribs}, type="linear") for kind in ("shell", "solid")
    )
    assert shell["stiffness"] == pytest.approx(solid["stiffness"], rel=0.05)


def test_the_solid_shows_the_edge_zone(slab_3):
    result = run(slab_3, "solid", type="linear", load=180.0)
    table, thickness = result.tables["centrelines"], slab_3.slab.thickness
    inner = (table["position"] > 3 * thickness) & (table["position"] < 180 - 3 * thickness)
    along = table["line"] == "south-north"
    assert table["nxy"][along].min() > 0.85
    for name in ("nxx", "nyy", "qx", "qy"):
        assert np.abs(table[name][along & inner]).max() < 0.03
    for name in ("mxx", "myy", "mxy"):
        assert np.abs(table[name][along & inner]).max() < 0.05 * thickness
    for name in ("qy", "mxy"):
        across = np.abs(table[name][~along])
        assert across[inner[~along]].max() < 0.05 * across[0]
    assert 0.5 * thickness < result.summary["fe"]["edge_zone_width"] < 1.5 * thickness


@pytest.mark.parametrize("elements", ["membrane", "shell"])
@pytest.mark.parametrize("specimen", ["slab_3", "slab_8"])
def test_halving_the_element_or_the_step_changes_little(specimen, elements, request):
    model = request.getfixturevalue(specimen)
    base = run(model, elements)
    settings = base.model.analysis
    for finer in ({"element_size": settings.element_size / 2}, {"steps": 2 * settings.steps}):
        found = fe(model, elements, **finer)
        for name in ("stiffness", "strength"):
            assert found[name] == pytest.approx(base.summary["fe"][name], rel=0.02)


def test_slab_3_passes_its_peak_by_slipping_across_the_ribs(slab_3):
    summary = run(slab_3, "shell").summary
    assert summary["status"] == "complete"
    assert summary["equilibrium_error"] < 1e-6
    assert summary["fe"]["strength"] == pytest.approx(97.8, rel=0.1)
    assert summary["fe"]["mode"] == "interfacial-shear-transverse"
    assert summary["fe"]["load"] < 0.9 * summary["fe"]["strength"]


def test_every_type_of_analysis_reads_the_same_secant_stiffness(slab_8):
    pushover = fe(slab_8)["stiffness"]
    assert fe(slab_8, type="static", load=5.0)["stiffness"] == pytest.approx(pushover, rel=0.005)
    assert fe(slab_8, displacement=0.01)["stiffness"] == pytest.approx(pushover, rel=0.005)


def test_elastic_concrete_is_flagged_only_where_it_overstates_the_strength(slab_3):
    def flagged(model, **settings):
        return any(
            "overstate the strength" in text for text in run(model, **settings).summary["warnings"]
        )

    assert flagged(slabfem.load(MODELS / "bolluyt" / "slab-1.toml"))
    assert not flagged(slab_3, type="static", load=20.0)


@pytest.mark.parametrize("units", ["N-mm", "kN-m"])
def test_the_unit_system_changes_nothing(slab_8, units):
    typed = {
        "slab.thickness": "5.47 in",
        "deck": {
            "height": "3 in",
            "rib_width": "6 in",
            "pitch": "1 ft",
            "thickness": "0.035 in",
            "ribs": "y",
        },
        "studs": {
            "diameter": "3/4 in",
            "height": "4.5 in",
            "per_side": [4, 6],
            "edge_distance": "2 in",
        },
        "test": None,
    }
    base, other = (
        run(slab_8, changes={**typed, "units": name}).summary for name in ("kip-in", units)
    )
    kip, inch = SYSTEMS[units].kip, SYSTEMS[units].inch
    for source in ("fe", "closed_form"):
        assert other[source]["strength"] == pytest.approx(base[source]["strength"] * kip, rel=1e-4)
        assert other[source]["stiffness"] == pytest.approx(
            base[source]["stiffness"] * kip / inch, rel=1e-4
        )


def test_measured_values_never_reach_the_prediction(slab_3):
    assert fe(slab_3, changes={"test": {"strength": 5, "stiffness": 7}}) == fe(slab_3)
