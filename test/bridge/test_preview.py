"""`gait-phase-bridge preview`, the shipped parameter files, and the law that the docs show."""

import re
import sys

import pytest

from exo_controller_bridge.cli import main
from exo_controller_bridge.laws import LAWS
from exo_controller_bridge.offline.estimates import read_legs
from exo_controller_bridge.outputs.parameters import hardware_outputs
from exo_controller_bridge.parameters import BridgeParameters
from exo_controller_bridge.settings import make_supervisor
from gait_phase_common.parameter_files import read_parameter_file
from gait_phase_common.parameters import from_values, specs
from support.bridge import Rig, walking_state
from support.shared import ROOT

CONFIG = ROOT / "exo_controller_bridge" / "config"
HEADER = "time_s,side,activity,phase,phase_variable,cycle,confidence,speed_mps\n"
ANKLE = "/left/bridge:\n  ros__parameters:\n    mode: ankle_exo\n    ankle_exo.peak_torque_nm: 20\n"


@pytest.fixture
def result(tmp_path):
    """A second of standing, then five strides."""
    rows = [f"{i / 100},left,still,initial_stance,,,0.9,\n" for i in range(100)]
    for state in (walking_state(i / 100, i / 100) for i in range(100, 600)):
        rows.append(f"{state.stamp_s},left,walking,{state.phase},{state.phase_variable},{state.cycle},0.9,1.2\n")
    folder = tmp_path / "out" / "walk"
    folder.mkdir(parents=True)
    (folder / "state.csv").write_text(HEADER + "".join(rows))
    (folder / "events.csv").write_text("time_s,detected_s,side,event\n1.4,1.42,left,heel_off\n")
    (tmp_path / "ankle.yaml").write_text(ANKLE)
    return folder


@pytest.fixture
def preview(monkeypatch, capsys, tmp_path):
    def run(folder, *options, params=tmp_path / "ankle.yaml"):
        monkeypatch.setattr(
            sys, "argv", ["gait-phase-bridge", "preview", str(folder), "--params", str(params), *options]
        )
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return run


def test_it_draws_and_sums_up_what_would_be_commanded(result, preview):
    status, printed, _ = preview(result.parent, "--out", str(result / "figure.png"))
    assert status == 0
    assert "ankle, Torque (Nm): -20 to 0" in printed
    assert "16.7 % held: the activity is still" in printed
    assert (result / "figure.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("mode", ["prosthesis_phase", "fes", "haptic"])
def test_it_draws_each_kind_of_command(result, preview, mode):
    status, printed, _ = preview(result, "--start", "3", "--end", "5", params=CONFIG / f"{mode}.yaml")
    assert (status, printed.splitlines()[0]) == (0, f"left, {mode}: 3.0 to 5.0 s")
    assert "held" not in printed
    assert (result / "preview.png").exists()


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("ankle.yaml", "_nm: 20", ": 20", "did you mean 'ankle_exo.peak_torque_nm'"),
        ("ankle.yaml", "20", "-20", "from 0 to 150"),
        ("ankle.yaml", "/left", "/right", "sets no 'mode' for /left/bridge"),
        ("out/walk/state.csv", "cycle", "stride", "lacks cycle"),
        ("out/walk/state.csv", "0.02,left,still", "0.02,left,asleep", "line 4: activity is 'asleep'"),
        ("out/walk/state.csv", "0.02,left,", "0.02,", "line 4: has 7 cells"),
        ("out/walk/state.csv", "5.99,", "1e9,", "at most 7200 s"),
        ("out/walk/events.csv", "1.42", "soon", "line 2: detected_s is 'soon'"),
    ],
)
def test_bad_input_ends_with_one_line(result, preview, tmp_path, file, old, new, words):
    path = tmp_path / file
    path.write_text(path.read_text().replace(old, new, 1))
    status, _, error = preview(result)
    assert (status, error.count("\n")) == (1, 1)
    assert words in error
    assert not (result / "preview.png").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_result_that_a_spreadsheet_saved_reads_the_same(result, encoding):
    clean, path = repr(read_legs(result)), result / "state.csv"
    path.write_text(path.read_text().replace(",", ";").replace(".", ",").upper() + ";;;\n", encoding, newline="\r\n")
    assert repr(read_legs(result)) == clean


@pytest.mark.parametrize("mode", LAWS)
def test_each_mode_has_a_parameter_file_that_starts_nothing(mode):
    values = read_parameter_file(CONFIG / f"{mode}.yaml").values_for("/left/bridge")
    assert set(values) <= {spec.name for spec in specs(BridgeParameters)}
    assert make_supervisor(values).law.name == mode
    assert not hardware_outputs(values)
    has_own_values = mode in ("spline", "prosthesis_impedance", "prosthesis_phase")
    assert has_own_values or from_values(BridgeParameters, values) == BridgeParameters(mode=mode)


def test_every_topic_port_and_device_is_known_as_an_output_to_hardware():
    names = [spec.name for spec in specs(BridgeParameters) if spec.name.endswith(("topic", ".port", ".actuators"))]
    assert hardware_outputs(dict.fromkeys(names, "x")) == names
    values = read_parameter_file(CONFIG / "ros2_control.yaml").values_for("/left/bridge")
    assert hardware_outputs(values) == ["ros2_control.effort_topic"]


def test_the_law_in_the_docs_runs_under_the_supervisor(tmp_path, monkeypatch):
    (source,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "bridge.md").read_text(encoding="utf-8"), re.S)
    assert len(source.splitlines()) <= 20
    (tmp_path / "knee_support.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    rig = Rig("knee_support:KneeSupport", {"knee_support.torque_nm": 40})
    rig.run(3)
    assert min(value.effort_nm for value in rig.stride("knee")) == -30
