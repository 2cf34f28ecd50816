"""Requests to the rig's nodes, from a thread that may wait while ROS's own hears the answer."""

import time
from collections.abc import Mapping
from typing import Any

from rcl_interfaces.srv import GetParameters, ListParameters, SetParametersAtomically
from rclpy.parameter import Parameter

from exo_controller_bridge.operating import Operator
from exo_controller_bridge.presence import Presence
from gait_phase_bringup.dashboard.node import DashboardNode
from gait_phase_common.errors import InputError
from gait_phase_common.parameters import ParameterError

_TIMEOUT_S = 4.0  # Fast DDS repeats a lost message after 3 s


class Asker(Operator):
    """For one action. Bridges that had fallen silent before it began do not count."""

    def __init__(self, node: DashboardNode) -> None:
        super().__init__(node, node.roll, _TIMEOUT_S)
        self._gone = set(node.roll.heard) - {bridge.key for bridge in node.bridges()}

    @property
    def bridges(self) -> list[Presence]:
        return [bridge for bridge in super().bridges if bridge.key not in self._gone]

    def client(self, service_type: type, name: str, service: str) -> Any:
        return self.node.client(name, service)

    def pause(self, duration_s: float) -> None:
        time.sleep(duration_s)

    def let_all_speak(self) -> None:
        """The dashboard has been listening all along."""

    def parameters(self, name: str) -> dict[str, Any]:
        """All of a node's, but for empty lists, which ROS cannot type."""
        names = self._ask(name, "list_parameters", ListParameters.Request()).result.names
        found = self._ask(name, "get_parameters", GetParameters.Request(names=names)).values
        values = (_plain(value) for value in found)
        return {each: value for each, value in zip(names, values, strict=False) if value not in (None, [])}

    def set_parameters(self, name: str, changes: Mapping[str, Any]) -> None:
        """All or none."""
        parameters = [Parameter(each, value=value).to_parameter_msg() for each, value in changes.items()]
        result = self._ask(name, "set_parameters_atomically", SetParametersAtomically.Request(parameters=parameters))
        if not result.result.successful:
            raise ParameterError(result.result.reason)

    def _ask(self, name: str, service: str, request: Any) -> Any:
        client = self.node.client(name, service)
        if self.wait_for(client.service_is_ready):
            reply = client.call_async(request)
            if self.wait_for(reply.done):
                return reply.result()
            client.remove_pending_request(reply)
        raise InputError(f"{name}: did not answer within {self.timeout_s:g} s")


def _plain(value: Any) -> Any:
    """rclpy's own conversion came only after Humble."""
    kind = Parameter.Type(value.type).name.lower()
    found = None if kind == "not_set" else getattr(value, f"{kind}_value")
    return list(found or ()) if kind.endswith("_array") else found
