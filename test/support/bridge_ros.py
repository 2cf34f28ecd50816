"""A real bridge process, and the simulated leg talking to it over DDS."""

import itertools
import time

from diagnostic_msgs.msg import DiagnosticArray, KeyValue
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState, GetState
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_srvs.srv import Trigger

from exo_controller_bridge.gait import ACTIVITIES, PHASES
from gait_phase_common.ros.stamps import from_ns
from gait_phase_msgs import msg
from support.bridge import EVENT_INTO, MODES, walking_state

STEADY_TORQUE = {"spline.ankle_nm": [-10.0], "spline.ramp_strides": 0.5}
_legs = itertools.count()
_TOPICS = {"fes": (msg.StimulationCommand, "stimulation"), "haptic": (msg.HapticCommand, "haptic")}
_SERVICES = {"change_state": ChangeState, "get_state": GetState, "set_parameters": SetParameters}
_SERVICES |= dict.fromkeys(("emergency_stop", "reset", "release", "test_burst"), Trigger)


def size(command):
    """The largest effort, stiffness or intensity in a message. A standing prosthesis's spring does not count."""
    if isinstance(command, msg.JointCommand):
        return max(map(abs, [*command.effort_nm, *command.stiffness_nm_per_rad[: 0 if command.safe_state else None]]))
    return command.intensity if isinstance(command, msg.HapticCommand) else max(command.intensity)


class LiveBridge:
    """The leg walks while `walking` is true and the graph spins; `changes` overrides fields of its states."""

    def __init__(self, graph, mode, values=None, stride_s=0.7, events=True, reliable=True):
        self.graph, self.namespace = graph, f"/lab/leg_{next(_legs)}"
        values = {"mode": mode, "autostart": True, **MODES.get(mode, {}), **(values or {})}
        self.process = graph.start("exo_controller_bridge", namespace=self.namespace, **values)
        message_type, topic = _TOPICS.get(mode, (msg.JointCommand, "joints"))
        self.commands = graph.record(message_type, f"{self.namespace}/command/{topic}")
        self._diagnostics = graph.record(DiagnosticArray, "/diagnostics")
        reliability = ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT
        qos = QoSProfile(depth=10, reliability=reliability)
        self._states = graph.node.create_publisher(msg.GaitState, f"{self.namespace}/gait/state", qos)
        self._events = events and graph.node.create_publisher(msg.GaitEvent, f"{self.namespace}/gait/events", qos)
        # Made early: a busy server drops its reply to a client that it has not yet discovered.
        self._clients = {
            name: graph.node.create_client(kind, f"{self.namespace}/bridge/{name}") for name, kind in _SERVICES.items()
        }
        self.walking, self.changes, self.stride_s = True, {}, stride_s
        self.clock_s = time.time
        self.last_state_s = 0.0
        self._phase = None
        graph.node.create_timer(0.01, self._publish)

    def _publish(self):
        if not self.walking:
            return
        now_s = self.last_state_s = self.clock_s()
        state = walking_state(now_s, now_s / self.stride_s, self.stride_s, **self.changes)._asdict()
        stamp = from_ns(round(state.pop("stamp_s") * 1e9))
        if self._events and state["phase"] != self._phase:
            code = getattr(msg.GaitEvent, f"EVENT_{EVENT_INTO[state['phase']].upper()}")
            self._events.publish(msg.GaitEvent(stamp=stamp, detected_stamp=stamp, event=code))
        self._phase = state["phase"]
        state.update(activity=ACTIVITIES.index(state["activity"]), phase=PHASES.index(state["phase"]))
        message = msg.GaitState(**state)
        message.header.stamp = stamp
        self._states.publish(message)

    def wait_for(self, condition):
        """The first new command that meets the condition."""
        start = len(self.commands)
        self.graph.spin_until(lambda: len(self.commands) > start and condition(self.commands[-1]))
        return self.commands[-1]

    def next_commands(self, count):
        start = len(self.commands)
        self.graph.spin_until(lambda: len(self.commands) >= start + count)
        return self.commands[start:]

    def wait_until_guarded(self):
        self.wait_for_status("", KeyValue(key="guarded", value="True"))

    def wait_for_status(self, words, value=None):
        def matching():
            statuses = (status for array in self._diagnostics for status in array.status)
            own = (status for status in statuses if status.name.startswith(f"{self.namespace}/bridge"))
            return [status for status in own if words in status.message and (not value or value in status.values)]

        self._diagnostics.clear()
        self.graph.spin_until(matching)
        return matching()[0]

    def call(self, name, **request):
        client = self._clients[name]
        self.graph.spin_until(client.service_is_ready)
        future = client.call_async(client.srv_type.Request(**request))
        self.graph.spin_until(future.done)
        return future.result()

    def trigger(self, name):
        return self.call(name)

    def transition(self, name):
        transition = Transition(id=getattr(Transition, f"TRANSITION_{name.upper()}"))
        return self.call("change_state", transition=transition).success

    def lifecycle_state(self):
        return self.call("get_state").current_state.label

    def set(self, name, value):
        parameters = [Parameter(name, value=value).to_parameter_msg()]
        return self.call("set_parameters", parameters=parameters).results[0]
