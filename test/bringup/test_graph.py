import re
from contextlib import nullcontext

import pytest

from exo_controller_bridge.outputs.parameters import HARDWARE_SWITCHES, hardware_outputs
from gait_phase_bringup.agent import agent_command
from gait_phase_bringup.runner import describe
from gait_phase_common.errors import InputError
from gait_phase_recordings import write_recording
from gait_phase_sim import Scenario, parse_bouts, simulate
from support.shared import ROOT

CONFIG = ROOT / "launch" / "config"
RIG = f"params_file:={CONFIG / 'rig.yaml'}"


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    path = tmp_path_factory.mktemp("recording") / "walk.csv"
    sensors = simulate(Scenario(parse_bouts("stand:1")), 0).sensors
    write_recording(path, {name: sensors[name] for name in ("left_shoe", "left_thigh")})
    return f"recording:={path}"


@pytest.fixture
def params(tmp_path):
    def write(sections):
        text = "".join(f"{pattern}: {{ros__parameters: {{{values}}}}}\n" for pattern, values in sections.items())
        (tmp_path / "rig.yaml").write_text(text)
        return f"params_file:={tmp_path / 'rig.yaml'}"

    return write


def nodes(graph_name, *arguments):
    return {node.path: node.parameters for node in describe(graph_name, arguments).nodes}


@pytest.mark.parametrize("namespace", ["/", "lab", "/lab/rig_2/"])
def test_the_rig_file_describes_four_sensors_and_a_bridge_in_any_namespace(namespace):
    graph = describe("live", [RIG, f"namespace:={namespace}"])
    assert [node.path for node in graph.nodes] == [
        *(f"{side}/{name}" for side in ("left", "right") for name in ("shoe_driver", "thigh_driver", "leg_estimator")),
        "left/bridge",
    ]
    assert graph.nodes[1].parameters["segment"] == "thigh"
    assert graph.nodes[0].namespace_in(graph) == "/" + f"{namespace.strip('/')}/left".lstrip("/")
    assert not graph.nodes[-1].parameters.get("autostart") and not graph.notes


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([], {"left/leg_estimator", "right/leg_estimator"}),
        (["legs:=right", "mode:=fes"], {"right/leg_estimator", "right/bridge"}),
        ([RIG, "legs:=left", "mode:=none"], {"left/shoe_driver", "left/thigh_driver", "left/leg_estimator"}),
    ],
)
def test_legs_and_mode_choose_the_nodes(arguments, expected):
    assert set(nodes("live", *arguments)) == expected


def test_the_mode_argument_adds_no_bridge_to_the_leg_that_the_file_leaves_alone():
    started = nodes("live", RIG, "mode:=ankle_exo")
    assert started["left/bridge"]["mode"] == "ankle_exo" and "right/bridge" not in started


def test_a_shank_driver_feeds_its_legs_estimator(params):
    started = nodes("live", params({"/left/shank_driver": "device: witmotion, port: COM1"}), "legs:=left")
    assert started["left/shank_driver"]["segment"] == "shank"
    assert list(started["left/leg_estimator"]["sensors"]) == ["shank"]


def test_later_sections_win_and_lists_get_one_type(params):
    sections = {
        "/**": "rate_hz: 50",
        "/left/bridge": "mode: fes, rate_hz: 200, fes.channels: [1, 2], fes.ramp_up_s: [0, 0.5]",
    }
    values = nodes("live", params(sections | {"/lab/left/bridge": "blend_strides: 3"}), "namespace:=lab")["left/bridge"]
    assert (values["rate_hz"], values["blend_strides"]) == (200, 3)
    assert list(map(type, values["fes.ramp_up_s"])) == [float, float]


@pytest.mark.parametrize("pattern", ["/**", "/left/bridge", "/replay/*/bridge"])
@pytest.mark.parametrize("switch", HARDWARE_SWITCHES)
def test_a_replay_starts_no_driver_and_no_output_to_hardware(switch, pattern, params, recording):
    file = params({pattern: f"mode: fes, {switch}: somewhere", "/left/shoe_driver": "device: witmotion, port: COM1"})
    graph = describe("replay", [recording, file])
    assert graph.namespace == "/replay"
    assert [node.path for node in graph.nodes] == ["left/leg_estimator", "left/bridge", "replay"]
    assert not hardware_outputs(graph.nodes[1].parameters)
    assert any(switch in note for note in graph.notes)


@pytest.mark.parametrize(
    ("argument", "simulated"), [("rate:=1", False), ("rate:=3", True), ("use_sim_time:=True", True)]
)
def test_a_replay_and_its_nodes_agree_on_the_clock(argument, simulated, params, recording):
    started = nodes("replay", recording, argument, params({"/**": "use_sim_time: true"}), "mode:=fes", "record:=new")
    replay = started.pop("replay")
    assert (replay["publish_clock"], replay["use_sim_time"]) == (simulated, False)
    assert {values["use_sim_time"] for values in started.values()} == {simulated}
    assert replay["wait_for_nodes"] == list(started)


@pytest.mark.parametrize("argument", ["agent:=udp4 --port 8888", f"params_file:={CONFIG / 'esp32_shoes.yaml'}"])
def test_an_esp32_shoe_sends_its_own_phase_and_events(argument):
    graph = describe("live", [argument, "legs:=left"])
    driver, estimator = (node.parameters for node in graph.nodes)
    assert (driver["device"], estimator["publish_phases"]) == ("esp32", False)
    assert graph.agent_arguments == (["udp4", "--port", "8888"] if argument.startswith("agent") else [])


def test_a_missing_agent_is_named(monkeypatch, tmp_path):
    for variable in ("PATH", "AMENT_PREFIX_PATH"):
        monkeypatch.setenv(variable, str(tmp_path))
    with pytest.raises(InputError, match="micro_ros_agent"):
        agent_command(["udp4"])


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ({"/left/brige": "mode: fes"}, "did you mean /left/bridge"),
        ({"bridge": "mode: fes"}, "did you mean /**/bridge"),
        ({"/left/bridge": "mode: fez"}, "left/bridge: parameter 'mode'"),
        ({"/left/bridge": "mode: fes, rate_hz: 5"}, "from 50 to 1000 Hz"),
        ({"/left/bridge": "mode: fes, fes.activities: []"}, "fes.activities"),
        ({"/*/leg_estimator": "shoe.mountng: xyz"}, "did you mean 'shoe.mounting'"),
        ({"/left/shoe_driver": "port: COM1"}, "'device' is not set"),
        ({"/*/shoe_driver": "device: witmotion, port: COM1"}, "both have the port COM1"),
    ],
)
def test_a_wrong_file_is_refused_before_anything_starts(sections, cause, params):
    with pytest.raises(InputError, match=r"rig\.yaml.*" + re.escape(cause)):
        describe("live", [params(sections)])


@pytest.mark.parametrize(
    ("left", "right", "apart"), [(0, 0, False), (0, 0x69, False), (0x68, 0x68, False), (0x68, 0x69, True)]
)
def test_two_chips_on_one_bus_each_need_their_own_address(left, right, apart, params):
    chip = "device: mpu6050, port: /dev/i2c-1, i2c_address: "
    file = params({"/left/shoe_driver": f"{chip}{left}", "/right/shoe_driver": f"{chip}{right}"})
    with nullcontext() if apart else pytest.raises(InputError, match="i2c_address"):
        assert {"left/shoe_driver", "right/shoe_driver"} <= set(nodes("live", file))


@pytest.mark.parametrize(("topic", "apart"), [("/ankle/commands", False), ("ankle/commands", True)])
def test_two_legs_cannot_command_one_controller(topic, apart, params):
    file = params({"/*/bridge": f"mode: ankle_exo, ros2_control.effort_topic: {topic}"})
    with nullcontext() if apart else pytest.raises(InputError, match=f"both command {topic}"):
        assert {"left/bridge", "right/bridge"} <= set(nodes("live", file))


@pytest.mark.parametrize(
    ("argument", "cause"),
    [
        ("rate:=fast", "from 0.01 to 100"),
        ("loop:=maybe", "true or false"),
        ("legs:=right", "no sensor on the right leg"),
        ("namespace:=my rig", "letters, digits"),
        ("param_file:=rig.yaml", "did you mean 'params_file'"),
        ("walk.csv", "NAME:=VALUE"),
        ("recording:=", "'recording' is not set"),
        ("recording:=gone.csv", "gone.csv"),
        ("record:=.", "exists already"),
    ],
)
def test_a_wrong_argument_is_refused(argument, cause, recording):
    with pytest.raises(InputError, match=cause):
        describe("replay", [recording, argument])


@pytest.mark.parametrize(
    ("header", "row", "name", "wrong", "right"),
    [
        ("{sensor}", "0,0,0,0,0,9.8", "sample_rate_hz", "0.5", "100"),
        ("time_s,{sensor}", "{time},0,0,0,0,0,9.8", "gyro_unit", "furlongs", "deg/s"),
        ("time_s,{sensor}", "{time},0,0,0,0,0,9.8", "accel_unit", "furlongs", "m/s2"),
        ("time_s,{sensor}", "{time},0,0,0,0,0,9.8", "time_unit", "weeks", "s"),
        ("time_s,{sensor}", "{time},0,0,0,0,0,9.8", "map", "[left_shoe=hat]", "[left_shoe=right_shoe]"),
    ],
)
def test_advice_on_a_recording_names_the_parameter_that_mends_it(header, row, name, wrong, right, params, tmp_path):
    sensor = ",".join(f"left_shoe_{kind}_{axis}" for kind in ("gyro", "accel") for axis in "xyz")
    lines = [header.format(sensor=sensor), *(row.format(time=number / 100) for number in range(100))]
    (tmp_path / "walk.csv").write_text("\n".join(lines) + "\n")
    recording = f"recording:={tmp_path / 'walk.csv'}"
    for values in [f"{name}: {wrong}", *([] if "time_s" in header else ["loop: false"])]:
        with pytest.raises(InputError, match=f"'{name}'.* under /replay") as refusal:
            describe("replay", [recording, params({"/replay": values})])
        assert " --" not in str(refusal.value)
    assert name in nodes("replay", recording, params({"/replay": f"{name}: {right}"}))["replay"]


@pytest.mark.parametrize("word", ["false", "False", "0", "no", "off", "none"])
def test_a_no_is_no_folder_and_no_agent(word):
    assert describe("live", [f"record:={word}", f"agent:={word}"]) == describe("live", [])


def test_a_yes_records_into_a_folder_named_by_the_time_and_is_too_little_for_an_agent():
    assert describe("live", ["record:=true"]).nodes[0].parameters["bag"].startswith("bag_2")
    with pytest.raises(InputError, match="udp4"):
        describe("live", ["agent:=true"])


@pytest.mark.parametrize(
    ("graph", "name"), [*(("live", name) for name in ("map", "recording", "rate", "loop")), ("replay", "agent")]
)
def test_an_argument_of_the_other_launch_file_is_refused(graph, name):
    with pytest.raises(InputError, match=f"'{name}' is only for"):
        describe(graph, [f"{name}:=1"])


def test_a_users_law_may_share_a_parameters_name_with_a_built_in_one(tmp_path):
    (tmp_path / "own.yaml").write_text(
        "/left/bridge: {ros__parameters: {mode: 'support.own_law:Push', push.min_confidence: 0.6}}"
    )
    assert describe("live", [f"params_file:={tmp_path}/own.yaml"]).nodes[-1].parameters["push.min_confidence"] == 0.6
