import pytest
import yaml

from gait_phase_recordings import write_events, write_recording
from gait_phase_sim import Scenario, parse_bouts, simulate


@pytest.fixture
def write_walk(tmp_path):
    def write(bouts, sensors):
        path, walk = tmp_path / "walk.csv", simulate(Scenario(parse_bouts(bouts)), 0)
        write_recording(path, {name: walk.sensors[name] for name in sensors})
        write_events(path, walk.events)
        return path

    return write


@pytest.fixture
def write_rig(tmp_path):
    """Writes a parameter file from values by node, and returns the argument that names it."""

    def write(sections):
        file = {pattern: {"ros__parameters": values} for pattern, values in sections.items()}
        (tmp_path / "rig.yaml").write_text(yaml.safe_dump(file, sort_keys=False))
        return f"params_file:={tmp_path / 'rig.yaml'}"

    return write
