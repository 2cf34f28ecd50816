"""Which nodes a simulation starts, and with what."""

import pytest

from gait_phase_bringup.runner import describe
from gait_phase_common.errors import InputError

REAL_RIG = """
/right/shank_driver: {ros__parameters: {device: witmotion, port: /dev/ttyUSB0}}
/right/leg_estimator: {ros__parameters: {shank.mounting: -yxz, mounting_memory: real_mountings}}
/right/bridge:
  ros__parameters: {mode: prosthesis, prosthesis.body_mass_kg: 61.0, opensourceleg.actuators: "lab:actuators"}
"""


def nodes(*words):
    return {node.path: node.parameters for node in describe("sim", words).nodes}


def test_by_default_it_is_one_leg_with_a_prosthesis_apart_from_any_live_rig():
    assert list(nodes()) == ["left/leg_estimator", "left/bridge", "wearer"]
    assert describe("sim", []).namespace == "/sim"


def test_a_real_rig_s_file_gives_its_leg_sensors_and_mass_and_none_of_its_hardware(tmp_path):
    (tmp_path / "rig.yaml").write_text(REAL_RIG)
    estimator, bridge, wearer = nodes(f"params_file:={tmp_path / 'rig.yaml'}").values()
    assert (estimator["sensors"], estimator["shank.mounting"], estimator["mounting_memory"]) == (["shank"], "xyz", "")
    assert bridge["opensourceleg.actuators"] == ""
    assert (wearer["prosthesis"], wearer["mass_kg"]) == ("right", 61)


@pytest.mark.parametrize(
    ("word", "words"),
    [("legs:=both", "one prosthesis"), ("bouts:=run:5", "cannot do run"), ("recording:=a.csv", "only for a replay")],
)
def test_what_it_cannot_do_is_refused_before_any_node_starts(word, words):
    with pytest.raises(InputError, match=words):
        describe("sim", [word])
