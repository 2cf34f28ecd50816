import errno

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.parameter import Parameter
from rosbags import rosbag2

from gait_phase_bringup.recorder import RecorderNode


def test_a_full_disk_ends_the_bag_and_not_the_process(graph, tmp_path, monkeypatch):
    def write(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(rosbag2.Writer, "write", write)
    diagnostics = graph.record(DiagnosticArray, "/diagnostics")
    # It records its own diagnostics, so it has something to write.
    node = RecorderNode(context=graph.context, parameter_overrides=[Parameter("bag", value=str(tmp_path / "bag"))])
    graph.executor.add_node(node)
    try:
        graph.spin_until(lambda: any("No space left" in one.message for array in diagnostics for one in array.status))
    finally:
        graph.executor.remove_node(node)
        node.destroy_node()
    assert (tmp_path / "bag" / "metadata.yaml").exists()
