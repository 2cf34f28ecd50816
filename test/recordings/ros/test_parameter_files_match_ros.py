import pytest
import rclpy

from gait_phase_common.parameter_files import read_parameter_file

TEXT = """\
/left/bridge:
  ros__parameters: {early: 1, exact: 1e-3}
/**:
  ros__parameters: {early: 2, late: 2, group: {flag: yes, names: [a, b], text: "7"}}
/*/bridge:
  ros__parameters: {late: 3}
/**/estimator:
  ros__parameters: {late: 4}
left:
  estimator:
    ros__parameters: {nested: -0.5}
"""


@pytest.mark.parametrize("name", ["/left/bridge", "/bridge", "/lab/left/bridge", "/left/estimator", "/estimator"])
def test_a_node_gets_the_values_that_ros_gives_it(name, graph, tmp_path):
    path = tmp_path / "lab.yaml"
    path.write_text(TEXT)
    namespace, _, node_name = name.rpartition("/")
    node = rclpy.create_node(
        node_name,
        namespace=namespace,
        context=graph.context,
        cli_args=["--ros-args", "--params-file", str(path)],
        automatically_declare_parameters_from_overrides=True,
    )
    from_ros = {key: value.value for key, value in node.get_parameters_by_prefix("").items()}
    node.destroy_node()
    own = {"use_sim_time", "start_type_description_service"}
    assert read_parameter_file(path).values_for(name) == {key: from_ros[key] for key in from_ros.keys() - own}
