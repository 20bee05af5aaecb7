"""Exports are run: read back, in CalculiX if it is installed, and in OpenSees if OPENSEES_PYTHON names
an interpreter that has it."""

import os
import re
import shutil
import subprocess

import numpy as np
import pytest

import slabfem
from support import MODELS

ELASTIC = {"analysis.concrete": "elastic", "analysis.element_size": 30, "analysis.steps": 3}
FLAT = {**ELASTIC, "analysis.elements": "membrane", "analysis.type": "static"}
WEIGHTLESS = {"load.self_weight": "none", "analysis.element_size": 36}
CASES = {
    "linear shells": ("bolluyt/slab-3", {**ELASTIC, "analysis.type": "linear"}, 0.02),
    "edge zone": ("bolluyt/slab-3", {**FLAT, "analysis.load": 85}, 0.05),
    "studs": ("bolluyt/slab-8", {**FLAT, "analysis.load": 35}, 0.05),
    "linear beam": ("klyce/beam", {**WEIGHTLESS, "analysis.type": "linear"}, 0.02),
    "slipping beam": (
        "klyce/beam",
        {**WEIGHTLESS, "analysis.type": "static", "analysis.steps": 3},
        0.05,
    ),
    "offsets and ties": ("meshes/slab-with-opening", {"analysis.type": "linear"}, 0.02),
}


def in_sap2000(model, folder):
    slabfem.export(model, folder / "m.s2k")
    gauge = model.problem().gauge[:, :3]
    moved = slabfem.run(slabfem.load(folder / "m.s2k")).fields["displacement"]
    return np.vdot(gauge, moved[: len(gauge)])


def in_calculix(model, folder):
    if not shutil.which("ccx"):
        pytest.skip("CalculiX is not installed")
    slabfem.export(model, folder / "m.inp")
    subprocess.run(["ccx", "m"], cwd=folder, check=True, capture_output=True)
    return float(re.findall(r"set GAUGE.*\s+\d+ +(\S+)", (folder / "m.dat").read_text())[-1])


def in_opensees(model, folder):
    if "OPENSEES_PYTHON" not in os.environ:
        pytest.skip("OPENSEES_PYTHON is not set")
    slabfem.export(model, folder / "m.py")
    printed = subprocess.check_output([os.environ["OPENSEES_PYTHON"], folder / "m.py"], text=True)
    return float(printed.split()[-1].split(",")[1])


@pytest.mark.parametrize("program", [in_sap2000, in_calculix, in_opensees])
@pytest.mark.parametrize("case", CASES)
def test_another_program_finds_the_same_displacement(case, program, tmp_path):
    name, changes, tolerance = CASES[case]
    model = slabfem.load(MODELS / f"{name}.toml", changes)
    theirs = program(model, tmp_path)
    assert theirs == pytest.approx(
        slabfem.run(model).tables["curve"]["displacement"][-1], rel=tolerance
    )


@pytest.mark.parametrize(("suffix", "comment"), [("py", "#"), ("inp", "**"), ("s2k", "$")])
def test_a_title_stays_in_its_comment_and_losses_are_named(slab_3, tmp_path, suffix, comment):
    keys = {**FLAT, "title": "x\nimport os\r*END STEP", "analysis.concrete": "nonlinear"}
    notes = slabfem.export(slab_3.changed(keys), tmp_path / f"m.{suffix}")
    (line,) = (
        one for one in (tmp_path / f"m.{suffix}").read_text().splitlines() if "import os" in one
    )
    assert line.startswith(comment)
    assert any("neither crack" in note for note in notes)


def test_an_export_never_replaces_a_users_own_file(slab_3, tmp_path):
    (tmp_path / "mine.py").write_text("precious")
    with pytest.raises(slabfem.InputError, match="not an earlier export"):
        slabfem.export(slab_3, tmp_path / "mine.py")
    assert (tmp_path / "mine.py").read_text() == "precious"
