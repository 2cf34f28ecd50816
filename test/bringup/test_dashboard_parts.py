"""The parts of the dashboard that need no ROS."""

import numpy as np
import pytest

from exo_controller_bridge.presence import ACTIVE, HUNG, Presence
from exo_controller_bridge.settings import completed
from exo_controller_bridge.status import OutputStatus
from gait_phase_bringup.dashboard.access import LOOPBACK, Access, open_socket
from gait_phase_bringup.dashboard.fitting import judge_sides
from gait_phase_bringup.dashboard.saving import Folder
from gait_phase_bringup.dashboard.track import KEPT_S, Track
from gait_phase_bringup.dashboard.wording import describe_output
from gait_phase_bringup.hearing import ERROR, OK, WARN
from gait_phase_bringup.runner import describe
from gait_phase_common.errors import InputError


@pytest.mark.parametrize(
    ("host", "origin", "admitted"),
    [
        ("127.0.0.1:8750", None, True),
        ("localhost:9000", "http://localhost:9000", True),  # through a tunnel
        ("other.example:8750", None, False),
        ("localhost.other.example", None, False),
        ("localhost:1@other.example", None, False),
        ("", None, False),
        ("127.0.0.1:8750", "http://127.0.0.1:8751", False),
        ("127.0.0.1:8750", "null", False),
    ],
)
def test_only_its_own_host_and_origin_are_admitted(host, origin, admitted):
    assert (not Access(LOOPBACK).refusal(host, origin, LOOPBACK)) == admitted


def test_a_port_that_is_taken_is_named():
    with open_socket(LOOPBACK, 0) as taken, pytest.raises(InputError, match=r"port \d+ of 127.0.0.1 is in use"):
        open_socket(LOOPBACK, taken.getsockname()[1])


@pytest.mark.parametrize(
    ("given", "options"),
    [("false", None), ("true", []), ("9000", ["--port=9000"]), ("lab:1", ["--port=1", "--host=lab"])],
)
def test_the_launch_argument_gives_the_dashboard_the_rigs_namespace(given, options):
    command = describe("live", ["namespace:=lab", f"dashboard:={given}"]).dashboard_command
    assert command[3:] == ([] if options is None else ["--namespace=/lab", *options])
    with pytest.raises(InputError, match="ADDRESS:PORT"):
        describe("live", [f"dashboard:={given}x"])


def test_a_track_stays_small_drops_late_rows_and_starts_afresh_when_time_jumps_back():
    track = Track(2)
    for start_s in range(1000):
        track.add(np.column_stack([start_s + np.arange(100) / 100] * 2))
    assert KEPT_S <= np.ptp(track.rows[:, 0]) < 1.25 * KEPT_S and (track.rows[:, 0] == track.rows[:, 1]).all()
    track.add(np.array([[999.5, 0], [np.nan, 0], [1001, 7]]))
    assert np.array_equal(track.at(np.array([999.5, 1000.9, 1001.1]))[:, 1], [999.5, np.nan, 7], equal_nan=True)
    track.add(np.array([[1002, 0], [3, 1], [4, 2]]))
    assert track.rows.tolist() == [[3, 1], [4, 2]]


@pytest.mark.parametrize(
    ("turning", "level", "words"),
    [
        ({"left shoe": 2, "right shoe": 0.1, "left thigh": 1, "right thigh": 0.2}, OK, "as they should be"),
        ({"left shoe": 2, "right shoe": 0.1, "left thigh": 0.2, "right thigh": 1}, ERROR, "swapped at the thigh."),
        ({"left shoe": 0.1, "right thigh": 1}, ERROR, "swapped at the thigh."),
        ({"left shoe": 2, "right shoe": 2}, WARN, "Not clear"),
        ({"left shoe": 0.05}, WARN, "Nothing moved"),
        ({"left shoe": 2}, OK, "as they should be"),
    ],
)
def test_swinging_the_left_leg_shows_which_sensors_are_swapped(turning, level, words):
    verdict = judge_sides("left", {tuple(name.split()): rate for name, rate in turning.items()})
    assert verdict.level == level and words in verdict.text


@pytest.mark.parametrize(
    ("bridge", "status", "safe_state", "state", "words"),
    [
        ({}, {"held": "the activity is still"}, True, "Held", "stands still"),
        ({}, {"held": "a reason of the future"}, True, "Held", "A reason of the future."),
        ({}, {"clipped": True}, False, "Commanding", "clip"),
        ({}, {"stopped": "emergency stop by service"}, False, "Stopping", "Reset starts the output"),
        ({"latched": "the port is gone"}, {}, True, "Stopped", "The port is gone."),
        ({"latched": "emergency stop"}, {"held": "the joints were released"}, True, "Released", "bear no weight"),
        ({"state": HUNG}, {}, True, "Bridge hangs", "guard"),
    ],
)
def test_the_output_is_told_in_plain_words_and_stopped_only_once_safe(bridge, status, safe_state, state, words):
    presence = Presence("key", "/left/bridge", "", (), state=ACTIVE)._replace(**bridge)
    output = describe_output([presence], OutputStatus(**status), safe_state)
    assert output.state == state and words in output.why


def test_saved_settings_start_the_same_live_rig_but_never_by_itself(tmp_path):
    driver = {"device": "serial_csv", "port": '1e3 "é" #', "rate_hz": 200.0}
    # The default of other modes, and so lost to a file that kept only what differs from the declaration.
    bridge = completed({"mode": "prosthesis", "limits.max_torque_nm": 30.0, "prosthesis.min_confidence": 0.5})
    bridge["prosthesis.follow_foot"] = True
    path = Folder(tmp_path).save_settings(
        "Zoë 2", {"left/shoe_driver": driver, "left/bridge": bridge | {"autostart": True}}
    )
    started = {node.path: node.parameters for node in describe("live", [f"params_file:={path}"]).nodes}
    assert started["left/shoe_driver"] == driver | {"segment": "shoe"}
    assert completed(started["left/bridge"]) == bridge


@pytest.mark.parametrize("name", ["../up", "/abs", "a/b", ".hidden", "", "x" * 61, "line\n", "rig", "rig.yaml"])
def test_a_name_stays_in_the_folder_and_replaces_nobodys_file(name, tmp_path):
    (tmp_path / "rig.yaml").write_text("the lab's")
    with pytest.raises(InputError):
        Folder(tmp_path).save_settings(name, {})
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the lab's"]
