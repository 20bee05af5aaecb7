import json
import signal
import subprocess
import sys

import pytest

import slabfem
from support import MODELS

SLAB_3 = str(MODELS / "bolluyt" / "slab-3.toml")
QUICK = ["--set", "analysis.elements=membrane", "--set", "analysis.element_size=30"]


@pytest.fixture
def command(tmp_path):
    def run(*arguments, python=()):
        line = [sys.executable, *python, "-m", "slabfem", *arguments]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_new_then_run_prints_and_saves(command, tmp_path):
    assert command("new", "diaphragm").returncode == 0
    done = command("run", "diaphragm.toml", *QUICK, "--set", "title=[bold]mine")
    summary = json.loads((tmp_path / "results/diaphragm/summary.json").read_text())
    assert done.returncode == 0
    assert "[bold]mine" in done.stdout
    assert f"{summary['fe']['strength']:.4g}" in done.stdout
    again = command("new", "diaphragm")
    assert (again.returncode, "exists already" in again.stderr) == (2, True)


def test_design_prints_the_summary_without_fe_and_loads_no_solver(command):
    done = command("design", SLAB_3, "--json", python=["-X", "importtime"])
    summary = json.loads(done.stdout)
    assert summary["closed_form"]["strength"] == pytest.approx(94.2, rel=0.001)
    assert "fe" not in summary
    assert "numba" not in done.stderr
    assert "vtk" not in done.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", SLAB_3, "--set", "slab.fc=4068"],
        ["run", SLAB_3, "--set", "nonsense"],
        ["run", SLAB_3, "--out", SLAB_3],
        ["design", "missing.toml"],
        ["design", "."],
        ["validate", "element"],
        ["new", "bridge"],
    ],
)
def test_bad_input_exits_with_2_and_one_line(command, tmp_path, arguments):
    done = command(*arguments)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert not list(tmp_path.iterdir())


def test_an_overload_exits_with_3_and_keeps_its_steps(command, tmp_path):
    overload = ["--set", "analysis.type=static", "--set", "analysis.load=150"]
    done = command("run", SLAB_3, *QUICK, *overload, "--out", "out", "--json")
    summary = json.loads(done.stdout)
    assert (done.returncode, summary["status"]) == (3, "stopped")
    assert 85 < summary["fe"]["load"] < 105
    assert "stopped after step" in done.stderr
    assert len((tmp_path / "out/curve.csv").read_text().splitlines()) > 6


def test_ctrl_c_keeps_the_converged_steps(slab_3):
    def interrupt(done, displacement, load):
        if displacement > 0.02:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(slabfem.Interrupted) as caught:
        slabfem.run(slab_3.changed({"analysis.elements": "membrane"}), interrupt)
    result = caught.value.result
    assert result.summary["status"] == "stopped"
    assert result.summary["fe"]["strength"] is None
    assert 0.02 < result.tables["curve"]["displacement"][-1] < 0.03


def test_validate_prints_one_json_document(command):
    cases = json.loads(command("validate", "elements", "--json").stdout)["cases"]
    assert set(cases[0]) == {"suite", "case", "quantity", "reference", "predicted", "fitted"}


def test_a_report_belongs_to_its_result_and_goes_with_it(command, tmp_path):
    done = command("run", SLAB_3, *QUICK, "--out", "r é", "--report", "--json")
    strength = json.loads(done.stdout)["fe"]["strength"]
    assert f"It carries {strength:.4g} kip" in (tmp_path / "r é/report.html").read_text("utf-8")
    command("run", SLAB_3, *QUICK, "--out", "r é", "--set", "analysis.type=linear")
    assert not (tmp_path / "r é/report.html").exists()
    (tmp_path / "r é/curve.csv").unlink()
    refused = command("view", "r é", "--save", "x.png")
    assert (refused.returncode, "Run the model again" in refused.stderr) == (2, True)


def test_compare_exits_with_1_beyond_its_tolerance(command, tmp_path):
    linear = [*QUICK, "--set", "analysis.type=linear"]
    assert command("export", SLAB_3, *linear, "--to", "m.s2k").returncode == 0
    slabfem.run(slabfem.load(tmp_path / "m.s2k")).save(tmp_path / "sap")
    stiffer = ["--set", "edge_zone.stiffness_transverse=90", "--json"]
    done = command("compare", SLAB_3, "sap/joint_displacements.csv", *linear, *stiffer)
    assert (done.returncode, json.loads(done.stdout)["passed"]) == (1, False)
    assert (tmp_path / "results/slab-3-comparison.png").exists()
