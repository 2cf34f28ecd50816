import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus

from gait_phase_bringup.monitor.node import MonitorNode
from gait_phase_msgs.msg import JointCommand, StimulationCommand

HOLD = "held: confidence is too low"


@pytest.fixture
def monitor(graph):
    node = MonitorNode(context=graph.context)
    graph.executor.add_node(node)
    yield node
    graph.executor.remove_node(node)
    node.destroy_node()


@pytest.mark.parametrize(("topic", "kind"), [("stimulation", StimulationCommand), ("joints", JointCommand)])
def test_a_bridges_lagging_status_is_shown_only_while_the_latest_command_agrees(topic, kind, graph, monitor):
    leg, command = monitor.view.legs["left"], kind()
    status = DiagnosticStatus(name="/left/bridge: output", hardware_id="/left")
    commands = graph.node.create_publisher(kind, f"/left/command/{topic}", 1)
    diagnostics = graph.node.create_publisher(DiagnosticArray, "/diagnostics", 1)
    graph.node.create_timer(0.02, lambda: commands.publish(command))
    graph.node.create_timer(0.02, lambda: diagnostics.publish(DiagnosticArray(status=[status])))
    for reported, safe_state, shown in [
        (HOLD, True, HOLD),
        (HOLD, False, "commanding"),
        ("commanding, but clipped by the limits", False, "commanding, but clipped by the limits"),
        ("commanding", True, "held"),
    ]:
        status.message, command.safe_state = reported, safe_state
        graph.spin_until(lambda shown=shown: leg.bridge and leg.bridge.text == shown)
