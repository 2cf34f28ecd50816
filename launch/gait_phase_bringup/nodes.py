"""What a graph is made of: nodes with their checked parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from exo_controller_bridge.laws import find_law
from exo_controller_bridge.parameters import BridgeParameters
from gait_phase_common.parameters import ParameterError, Parameters, from_values, refuse_misspelt_names, specs
from gait_phase_estimator import LegParameters
from gait_phase_sim.live.parameters import WearerParameters
from imu_drivers.parameters import DriverParameters


class NodeType(NamedTuple):
    """A launch file starts `executable`; the runner builds `node_class`, a module:Class that needs ROS to import."""

    package: str
    executable: str
    node_class: str
    declared: type[Parameters] = Parameters


DRIVER = NodeType("imu_drivers", "imu_driver", "imu_drivers.node:ImuNode", DriverParameters)
REPLAY = NodeType("imu_drivers", "replay", "imu_drivers.replay:ReplayNode")
ESTIMATOR = NodeType("gait_phase_estimator", "leg_estimator", "gait_phase_estimator.nodes.leg:LegNode", LegParameters)
BRIDGE = NodeType("exo_controller_bridge", "bridge", "exo_controller_bridge.node:BridgeNode", BridgeParameters)
WEARER = NodeType("gait_phase_sim", "wearer", "gait_phase_sim.live.node:WearerNode", WearerParameters)
RECORDER = NodeType("gait_phase_bringup", "recorder", "gait_phase_bringup.recorder:RecorderNode")


class GraphNode(NamedTuple):
    """`path` is the node's name from the graph's namespace down, as in `left/bridge`."""

    type: NodeType
    path: str
    parameters: dict[str, Any]

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    def namespace_in(self, graph: "Graph") -> str:
        return "/" + f"{graph.namespace}/{self.path}".rpartition("/")[0].strip("/")


@dataclass
class Graph:
    """Nodes in the order of starting, the micro-ROS agent and the dashboard if wanted, and what to tell the user."""

    namespace: str
    nodes: list[GraphNode] = field(default_factory=list)
    agent_arguments: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    dashboard_command: list[str] = field(default_factory=list)


def checked_parameters(declared: type[Parameters], values: Mapping[str, Any]) -> dict[str, Any]:
    """The values as ROS can carry them. Checking here stops a wrong rig before any of its nodes has started."""
    defaults = {spec.name: spec.default for spec in specs(declared)}
    if declared is BridgeParameters and values.get("mode"):
        # A user's law has names of its own, which would pass for misspellings of a built-in one's.
        law = find_law(from_values(declared, values).mode)
        defaults |= {spec.name: spec.default for spec in specs(law.Parameters, f"{law.name}.")}
    refuse_misspelt_names(values, list(defaults))
    from_values(declared, values)
    carried = {}
    for name, value in values.items():
        if value == [] and defaults.get(name):
            raise ParameterError(f"parameter '{name}' is an empty list, which ROS would replace by the default")
        if value != []:
            carried[name] = _of_one_type(name, value) if isinstance(value, list) else value
    return carried


def _of_one_type(name: str, items: list[Any]) -> list[Any]:
    kinds = set(map(type, items))
    if kinds == {int, float}:
        return list(map(float, items))
    if len(kinds) > 1:
        raise ParameterError(f"parameter '{name}' is {items!r}; the items of a list must be of one type")
    return items
