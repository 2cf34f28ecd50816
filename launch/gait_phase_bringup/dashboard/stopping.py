"""The stop button."""

import math
import threading
import time

from std_msgs.msg import Bool

from exo_controller_bridge.presence import Presence
from gait_phase_bringup.dashboard.journal import Journal
from gait_phase_bringup.dashboard.node import DashboardNode

_SHORTEST_S = 0.4  # longer than the delay of a reset that was already on its way
_ALARM_AFTER_S = 1.0
_LONGEST_S = 10.0


class EmergencyStop:
    """Stops every bridge in the ROS domain, and says so again until each has confirmed."""

    def __init__(self, node: DashboardNode, journal: Journal) -> None:
        self._node, self._journal = node, journal
        self._lock = threading.Lock()
        self.pressed_s = -math.inf
        self.is_sending = self._alarmed = False
        self._awaited: dict[str, Presence] = {}

    def press(self) -> None:
        self._node.stop_button.publish(Bool(data=True))
        with self._lock:
            self.pressed_s, self.is_sending, self._alarmed = time.monotonic(), True, False
            self._awaited = {bridge.key: bridge for bridge in self._node.bridges()}

    def tick(self) -> None:
        with self._lock:
            if not self.is_sending:
                return
            # One that falls silent stays awaited.
            self._awaited |= {bridge.key: bridge for bridge in self._node.bridges()}
            waiting = [bridge.name for bridge in self._awaited.values() if not (bridge.latched and bridge.safe)]
            elapsed_s = time.monotonic() - self.pressed_s
            if self._awaited and not waiting and elapsed_s > _SHORTEST_S:
                self.is_sending = False
                self._journal.add(f"Stopped: {', '.join(sorted(bridge.name for bridge in self._awaited.values()))}")
                return
            self._node.stop_button.publish(Bool(data=True))
            if elapsed_s > _ALARM_AFTER_S and not self._alarmed:
                self._alarmed = True
                who = f"{', '.join(waiting)} has not" if waiting else "No bridge has"
                self._journal.add(f"{who} confirmed the stop. Support the wearer, and use the wired switch", True)
            self.is_sending = elapsed_s < _LONGEST_S
