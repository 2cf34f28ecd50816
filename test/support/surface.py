"""The public surface as plain data, in which a release's must be contained in today's."""

import csv
import dataclasses
import enum
import importlib
import inspect
import json
import pkgutil
import re
from pathlib import Path

import typer

from gait_phase_common.parameters import specs
from support.shared import ROOT

RELEASES = sorted(path.parent for path in (ROOT / "test" / "released").glob("*/surface.json"))

_MODULES = (
    "gait_phase_estimator",
    "gait_phase_estimator.recordings",
    "gait_phase_estimator.simulation",
    "gait_phase_estimator.signature",
    "gait_phase_estimator.thigh",
    "exo_controller_bridge",
)
# What the public functions take or return, and what the manual names.
_NAMES = (
    "gait_phase_common.errors:InputError",
    "gait_phase_common.parameters:parameter",
    "gait_phase_common.parameters:ParameterError",
    "gait_phase_estimator.calibration:SensorCalibration",
    "gait_phase_estimator.calibration:read_calibration",
    "gait_phase_estimator.leg.estimator:SensorReport",
    "gait_phase_estimator.leg.health:Problem",
    "gait_phase_estimator.shoe.state_machine:StateMachineParameters",
    "gait_phase_estimator.types:ImuSeries",
    "imu_drivers.devices.base:Decoder",
    "imu_drivers.devices.base:StreamDevice",
    "imu_drivers.devices.registers:RegisterDevice",
    "imu_drivers.reading:Reading",
)
_PARAMETERS = (
    "gait_phase_estimator:LegParameters",
    "exo_controller_bridge.parameters:BridgeParameters",
    "gait_phase_bringup.arguments:LiveArguments",
    "gait_phase_bringup.arguments:ReplayArguments",
    "imu_drivers.parameters:DriverParameters",
    "imu_drivers.replay_parameters:ReplayParameters",
)
_NODE_PARAMETERS = (
    "gait_phase_estimator.nodes.leg:LegNodeParameters",
    "gait_phase_estimator.nodes.signature:SignatureNodeParameters",
    "gait_phase_bringup.recorder:RecorderParameters",
)
_NODES = (
    ("gait_phase_estimator.nodes.leg:LegNode", {}),
    ("gait_phase_estimator.nodes.leg:LegNode", {"use_orientation": True}),
    ("gait_phase_estimator.nodes.leg:ShoeNode", {}),
    ("gait_phase_estimator.nodes.leg:ThighNode", {}),
    ("gait_phase_estimator.nodes.signature:SignatureNode", {}),
    *(("exo_controller_bridge.node:BridgeNode", {"mode": mode}) for mode in ("ankle_exo", "fes", "haptic")),
    ("imu_drivers.node:ImuNode", {"device": "microstrain", "port": "/no/such/port", "segment": "thigh"}),
    ("imu_drivers.node:ImuNode", {"device": "esp32"}),
)


def read_json(path):
    return json.loads(path.read_text())


def read_rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def missing(released, today, where=""):
    """What today lacks. A dictionary may gain keys; anything else must be equal."""
    if not (isinstance(released, dict) and isinstance(today, dict)):
        return [] if released == today else [f"{where}: was {released!r}, is {today!r}"]
    return [
        text
        for key, value in released.items()
        for text in (missing(value, today[key], f"{where}/{key}") if key in today else [f"{where}/{key}: is gone"])
    ]


def _arguments(function):
    arguments = inspect.signature(function).parameters.values()
    places = {each.name: None if each.kind is each.KEYWORD_ONLY else place for place, each in enumerate(arguments)}
    return {"places": places, "required": [each.name for each in arguments if each.default is each.empty]}


def _describe(thing):
    if not inspect.isclass(thing):
        return _arguments(thing)
    if issubclass(thing, enum.Enum):
        return {member.name: member.value for member in thing}
    if issubclass(thing, tuple):
        found = {"fields": list(thing._fields)}
    else:
        found = {"constructor": _arguments(thing)} if inspect.isfunction(thing.__init__) else {}
    if dataclasses.is_dataclass(thing):
        found |= dict.fromkeys((field.name for field in dataclasses.fields(thing)), "attribute")
    for name, member in inspect.getmembers(thing):
        if not name.startswith("_") and (inspect.isfunction(member) or inspect.ismethod(member)):
            found[name] = _arguments(member)
        elif not name.startswith("_") and isinstance(member, property):
            found[name] = "attribute"
    return found


def python_names():
    exported = [f"{module}:{name}" for module in _MODULES for name in importlib.import_module(module).__all__]
    return {name: _describe(pkgutil.resolve_name(name)) for name in (*exported, *_NAMES)}


def modules():
    """Those of the estimator's package, which was the library."""
    folder = Path(importlib.import_module("gait_phase_estimator").__path__[0])
    paths = (path.relative_to(folder.parent).with_suffix("") for path in sorted(folder.rglob("*.py")))
    return dict.fromkeys(".".join(path.parts).removesuffix(".__init__") for path in paths)


def _flags(command):
    if hasattr(command, "commands"):
        return {name: _flags(inner) for name, inner in command.commands.items()}
    found = {flag: {"is_flag": getattr(each, "is_flag", False)} for each in command.params for flag in each.opts}
    return found | {"required": [each.opts[0] for each in command.params if each.required]}


def commands():
    from exo_controller_bridge.cli import app

    make_app = pkgutil.resolve_name("gait_phase_estimator.cli.main:make_app")
    apps = {"gait-phase": make_app(), "gait-phase-bridge": app}
    return {name: _flags(typer.main.get_command(each)) for name, each in apps.items()}


def executables():
    """Of the wheel, and of each colcon package."""
    files = [ROOT / "pyproject.toml", *sorted(ROOT.glob("*/setup.py"))]
    pattern = r'([\w-]+) = "?[\w{}.]+:\w*main"'
    return {str(path.relative_to(ROOT)): dict.fromkeys(re.findall(pattern, path.read_text())) for path in files}


def parameters(classes=_PARAMETERS):
    def describe(spec):
        choices = spec.choices
        if spec.name == "device" and not choices:  # it also takes a user's own class
            devices = importlib.import_module("imu_drivers.devices")
            choices = ("", *devices.DEVICES, *devices.RELAYS)
        return {"kind": spec.kind.__name__, "list": spec.is_list, "choices": dict.fromkeys(choices)}

    return {name: {spec.name: describe(spec) for spec in specs(pkgutil.resolve_name(name))} for name in classes}


def messages():
    found = {}
    for path in sorted((ROOT / "gait_phase_msgs" / "msg").glob("*.msg")):
        lines = [" ".join(line.partition("#")[0].split()) for line in path.read_text().splitlines()]
        found[path.stem] = {
            "fields": [line for line in lines if line and "=" not in line],
            "constants": dict.fromkeys(line for line in lines if "=" in line),
        }
    return found


def node_parameters():
    return parameters(_NODE_PARAMETERS)


def topics():
    """Each node's topics and services, as it advertises them."""
    import rclpy
    from rclpy.parameter import Parameter

    context, found = rclpy.Context(), {}
    rclpy.init(context=context, args=[])
    for name, settings in _NODES:
        overrides = [Parameter(key, value=value) for key, value in settings.items()]
        node = pkgutil.resolve_name(name)(namespace="/left", parameter_overrides=overrides, context=context)
        found[f"{name} {json.dumps(settings)}"] = {
            "name": node.get_name(),
            "in": {end.topic_name: end.msg_type.__name__ for end in node.subscriptions},
            "out": {end.topic_name: end.msg_type.__name__ for end in node.publishers},
            "services": {end.srv_name: end.srv_type.__name__ for end in node.services},
        }
        node.destroy_node()
    rclpy.shutdown(context=context)
    return found


WITHOUT_ROS = (python_names, commands, executables, parameters, messages)
WITH_ROS = (node_parameters, topics)
