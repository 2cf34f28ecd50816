"""The one description of which nodes run, read by the launch files and by the one-process runner."""

import shlex
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

from exo_controller_bridge.laws import ProsthesisLaw, find_law
from exo_controller_bridge.outputs.parameters import HARDWARE_SWITCHES, hardware_outputs
from gait_phase_bringup.arguments import NO_BRIDGE, GraphArguments, LiveArguments, ReplayArguments, SimArguments
from gait_phase_bringup.nodes import (
    BRIDGE,
    DRIVER,
    ESTIMATOR,
    RECORDER,
    REPLAY,
    WEARER,
    Graph,
    GraphNode,
    NodeType,
    checked_parameters,
)
from gait_phase_bringup.rig import Rig
from gait_phase_common.errors import InputError
from gait_phase_common.parameters import ParameterError, from_values
from gait_phase_common.vocabulary import SEGMENTS, SIDES
from gait_phase_estimator.parameters import LEG_NODE_NAME
from gait_phase_recordings import open_recording
from gait_phase_sim.live.parameters import NO_PROSTHESIS
from gait_phase_sim.physical.fitting import agree_on_mass, for_virtual_sensors
from imu_drivers.devices.esp32 import ESP32
from imu_drivers.devices.lsl import LSL
from imu_drivers.replay_parameters import ReplayParameters, errors_in_parameter_words

_LEG_NODES = (*(f"{segment}_driver" for segment in SEGMENTS), LEG_NODE_NAME, "bridge")
_ALL_NODES = ("replay", "wearer", "recorder", *(f"{side}/{name}" for side in SIDES for name in _LEG_NODES))
# Only a node that has failed takes this long; the replay starts as soon as all are there.
_START_UP_S = 60.0


def live_graph(arguments: LiveArguments) -> Graph:
    """A driver for each sensor that has a `device`, an estimator for each leg, and a bridge where there is a `mode`."""
    builder = _Builder(arguments, arguments.namespace, {"use_sim_time": True} if arguments.use_sim_time else {})
    rig = builder.rig
    drivers = {side: {segment: rig.values(f"{side}/{segment}_driver") for segment in SEGMENTS} for side in SIDES}
    # A section that gives a port and forgets the device is a sensor too, and is refused for that.
    sensors = {
        side: [segment for segment, values in drivers[side].items() if values.get("device") or values.get("port")]
        for side in SIDES
    }
    legs = builder.choose_legs([side for side in SIDES if sensors[side]] or SIDES)
    builder.add_recorder(legs)
    for side in legs:
        if arguments.agent and "shoe" not in sensors[side]:
            sensors[side].insert(0, "shoe")
            drivers[side]["shoe"]["device"] = ESP32
        for segment in sensors[side]:
            builder.add(DRIVER, f"{side}/{segment}_driver", drivers[side][segment] | {"segment": segment})
        values = rig.values(f"{side}/{LEG_NODE_NAME}")
        defaults: dict[str, Any] = {"sensors": sensors[side]} if sensors[side] else {}
        if drivers[side]["shoe"].get("device") == ESP32:
            defaults["publish_phases"] = False
        builder.add(ESTIMATOR, f"{side}/{LEG_NODE_NAME}", defaults | values)
    for side, values in builder.bridges(legs).items():
        builder.add(BRIDGE, f"{side}/bridge", values)
    _refuse_shared_ports(rig, builder.graph.nodes)
    _refuse_shared_controllers(rig, builder.graph.nodes)
    try:
        builder.graph.agent_arguments = shlex.split(arguments.agent)
    except ValueError as error:
        raise ParameterError(f"parameter 'agent' is {arguments.agent!r}: {error}") from error
    return builder.graph


def replay_graph(arguments: ReplayArguments) -> Graph:
    """The same rig fed from a recording: no driver, and no output to hardware whatever the parameter file says."""
    builder = _Builder(arguments, arguments.namespace, {})
    rig, graph = builder.rig, builder.graph
    player = {"wait_for_subscribers_s": _START_UP_S} | rig.values("replay") | _replay_overrides(arguments)
    settings = from_values(ReplayParameters, player)
    with errors_in_parameter_words():
        recording = open_recording(settings.recording, settings.read_options())
        recording.require_leg_sensor()
    sensors = {side: [segment for segment in SEGMENTS if f"{side}_{segment}" in recording.sensors] for side in SIDES}
    legs = builder.choose_legs([side for side in SIDES if sensors[side]])
    if missing := [side for side in legs if not sensors[side]]:
        raise InputError(f"{recording.path}: has no sensor on the {missing[0]} leg; choose other legs")

    # Off real time, a bridge can judge a state's age only by the recording's clock.
    simulated = arguments.use_sim_time or settings.publish_clock or settings.rate != 1
    builder.for_every_node = {"use_sim_time": simulated}
    builder.add_recorder(legs)
    for side in legs:
        values = {"sensors": sensors[side]} | rig.values(f"{side}/{LEG_NODE_NAME}")
        builder.add(ESTIMATOR, f"{side}/{LEG_NODE_NAME}", values | {"publish_phases": True})
    builder.add_bridges_without_hardware(builder.bridges(legs), "replay")
    awaited = [*settings.wait_for_nodes, *(node.path for node in graph.nodes)]
    builder.for_every_node = {"use_sim_time": False}
    builder.add(REPLAY, "replay", player | {"publish_clock": simulated, "wait_for_nodes": awaited})
    return graph


def sim_graph(arguments: SimArguments) -> Graph:
    """The same rig on a simulated wearer. A prosthesis moves its leg; any other mode gets the kinematic walker."""
    rig = Rig(arguments.params_file, arguments.namespace)
    if not (arguments.mode or any(rig.values(f"{side}/bridge").get("mode") for side in SIDES)):
        arguments = replace(arguments, mode="prosthesis")
    builder = _Builder(arguments, arguments.namespace, {"use_sim_time": False})
    legs = builder.choose_legs(SIDES)
    bridges = builder.bridges(legs)
    given = {"bouts": arguments.bouts, "seed": arguments.seed}
    wearer: dict[str, Any] = rig.values("wearer") | {name: value for name, value in given.items() if value}
    wearer |= {"prosthesis": NO_PROSTHESIS} | ({} if arguments.loop else {"loop": False})
    if prosthetic := [side for side, values in bridges.items() if issubclass(find_law(values["mode"]), ProsthesisLaw)]:
        if arguments.legs == "both":
            raise InputError("the simulated wearer has one prosthesis and no other leg; set legs to left or right")
        legs, side = prosthetic[:1], prosthetic[0]
        values, mass_kg = agree_on_mass(bridges[side], wearer.get("mass_kg"))
        bridges, wearer = {side: values}, wearer | {"prosthesis": side, "mass_kg": mass_kg}
    builder.add_recorder(legs)
    for side in legs:
        # The sensors that the real rig has, if the file tells.
        driven = [segment for segment in SEGMENTS if rig.values(f"{side}/{segment}_driver").get("device")]
        values = {"sensors": wearer.get("sensors", driven or list(SEGMENTS))} | rig.values(f"{side}/{LEG_NODE_NAME}")
        builder.add(ESTIMATOR, f"{side}/{LEG_NODE_NAME}", for_virtual_sensors(values) | {"publish_phases": True})
    builder.add_bridges_without_hardware(bridges, "simulation")
    builder.add(WEARER, "wearer", wearer)
    return builder.graph


def _replay_overrides(arguments: ReplayArguments) -> dict[str, Any]:
    """The arguments that were given, as the replay node's parameters."""
    given = {
        "recording": arguments.recording and str(Path(arguments.recording).expanduser()),
        "rate": arguments.rate != 1 and arguments.rate,
        "loop": arguments.loop,
        "map": arguments.map and [arguments.map],
    }
    return {name: value for name, value in given.items() if value}


class _Builder:
    def __init__(self, arguments: GraphArguments, namespace: str, for_every_node: dict[str, Any]) -> None:
        self._arguments = arguments
        self.for_every_node = for_every_node
        self.rig = Rig(arguments.params_file, namespace)
        unused = self.rig.unused_sections(_ALL_NODES)
        notes = [f"{self.rig.path}: the section {pattern} is for no node of this graph" for pattern in unused]
        self.graph = Graph(self.rig.namespace, notes=notes)
        if (options := arguments.dashboard_options) is not None:
            program = [sys.executable, "-m", "gait_phase_bringup.dashboard"]
            self.graph.dashboard_command = [*program, f"--namespace={self.rig.namespace}", *options]

    def choose_legs(self, with_sensors: Sequence[str]) -> Sequence[str]:
        legs = self._arguments.legs
        return {"auto": with_sensors, "both": SIDES}.get(legs, [legs])

    def bridges(self, legs: Sequence[str]) -> dict[str, dict[str, Any]]:
        """Each bridge's values by side. The `mode` argument adds no bridge to a leg that the file leaves without."""
        mode = self._arguments.mode
        values = {side: self.rig.values(f"{side}/bridge") for side in SIDES}
        assisted = [side for side in SIDES if values[side].get("mode")] or (SIDES if mode else ())
        sides = [side for side in legs if side in assisted and mode != NO_BRIDGE]
        if mode not in ("", NO_BRIDGE) and not sides:
            self.graph.notes.append(f"no bridge starts: {self.rig.path} has one only on the other leg")
        return {side: values[side] | ({"mode": mode} if mode else {}) for side in sides}

    def add(self, node_type: NodeType, path: str, values: Mapping[str, Any]) -> None:
        try:
            parameters = checked_parameters(node_type.declared, {**values, **self.for_every_node})
        except InputError as error:
            raise InputError(": ".join(filter(None, [self.rig.path, path, str(error)]))) from error
        self.graph.nodes.append(GraphNode(node_type, path, parameters))

    def add_bridges_without_hardware(self, bridges: Mapping[str, Mapping[str, Any]], kind: str) -> None:
        for side, values in bridges.items():
            self.graph.notes += [
                f"a {kind} drives no hardware: {side}/bridge's {name} is off" for name in hardware_outputs(values)
            ]
            # Emptied, not left out, so that a value from an enclosing launch file is overruled as well.
            self.add(BRIDGE, f"{side}/bridge", {"autostart": True, **values} | dict.fromkeys(HARDWARE_SWITCHES, ""))
        if self.graph.namespace == "/":
            self.graph.notes.append(
                f"this {kind} has no namespace of its own: a live bridge on the network would act on it"
            )

    def add_recorder(self, legs: Sequence[str]) -> None:
        if folder := self._arguments.bag:
            bag = Path(folder).expanduser()
            if bag.exists():
                raise InputError(f"{bag}: exists already; name a new folder for the bag")
            self.add(RECORDER, "recorder", self.rig.values("recorder") | {"bag": str(bag), "legs": list(legs)})


def _refuse_shared_ports(rig: Rig, nodes: Sequence[GraphNode]) -> None:
    """Two drivers on one sensor would pass one limb off as two."""
    drivers = [node for node in nodes if node.type is DRIVER and node.parameters.get("port")]
    for first, second in combinations(drivers, 2):
        # A driver with no address tries both, and takes the other's chip when its own does not answer.
        addresses = {node.parameters.get("i2c_address", 0) for node in (first, second)} - {0}
        same_port = first.parameters["port"] == second.parameters["port"]
        if first.parameters["device"] == LSL:  # one stream may carry several sensors
            same_port &= first.parameters.get("columns") == second.parameters.get("columns")
        if same_port and len(addresses) < 2 and first.parameters["device"] != ESP32:
            raise InputError(
                f"{rig.path}: {first.path} and {second.path} both have the port {first.parameters['port']}; "
                "each needs its own, or on one I2C bus its own i2c_address"
            )


def _refuse_shared_controllers(rig: Rig, nodes: Sequence[GraphNode]) -> None:
    """A ros2_control command names no joint, so the two legs' torques would take turns on the same one."""
    topics = [
        node.parameters.get(name, "")
        for node in nodes
        if node.type is BRIDGE
        for name in HARDWARE_SWITCHES
        if name.startswith("ros2_control.")
    ]
    if shared := [topic for topic in topics if topic.startswith("/") and topics.count(topic) > 1]:
        raise InputError(f"{rig.path}: two outputs both command {shared[0]}; each needs a controller of its own")
