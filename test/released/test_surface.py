"""A program written against a release keeps working."""

import importlib
import json
import subprocess
import sys
from importlib.util import find_spec

import pytest

from support import surface


@pytest.mark.parametrize("part", surface.WITHOUT_ROS)
@pytest.mark.parametrize("release", surface.RELEASES, ids=lambda path: path.name)
def test_nothing_released_is_gone_or_changed(release, part):
    released = surface.read_json(release / "surface.json")[part.__name__]
    assert released and not surface.missing(released, json.loads(json.dumps(part())))


@pytest.mark.parametrize(
    ("today", "complaints"),
    [
        ({"Stride": {"fields": ["start_s"], "mean": 1}, "new": 2}, 0),
        ({"Stride": {"fields": ["start_s", "rise_m"]}}, 1),
        ({"Stride": {}}, 1),
    ],
)
def test_the_comparison_admits_new_names_but_no_new_field(today, complaints):
    assert len(surface.missing({"Stride": {"fields": ["start_s"]}}, today)) == complaints


# They held no public name, and their work is now cut otherwise.
DISSOLVED = ("leg.channel", "leg.swing_gate")
NEEDING_MORE = ("__main__", "nodes", "training.cycle", "training.imu_net")  # ROS, or torch


@pytest.mark.parametrize("release", surface.RELEASES, ids=lambda path: path.name)
def test_every_released_module_is_found_and_none_is_loaded_twice(release):
    for name in surface.read_json(release / "surface.json")["modules"]:
        below = name.partition(".")[2]
        if below.startswith(NEEDING_MORE):
            assert find_spec(name)
        elif below not in DISSOLVED:
            module = importlib.import_module(name)
            assert module.__name__ == module.__spec__.name
            assert (
                module.__file__.removesuffix(".py")
                .removesuffix("/__init__")
                .endswith(module.__name__.replace(".", "/"))
            )


def test_a_released_path_into_a_package_that_was_not_built_names_it():
    script = "import sys; sys.modules['gait_phase_tools'] = None; import gait_phase_estimator.cli.main"
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert "needs the package gait_phase_tools" in ended.stderr
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("gait_phase_estimator.recordings.no_such_module")
