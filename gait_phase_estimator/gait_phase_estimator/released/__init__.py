"""The released import paths of modules that have moved. Each gives the very module that is now at the new path."""

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

_PACKAGE = "gait_phase_estimator"
_TOOLS = ("cli", "evaluation", "offline", "report", "result_bag", "result_files", "results", "training")
_WALKER = ("body", "fidgets", "foot", "hips", "scenario", "sensing", "steps", "walker")

# Below this package. A module moves with its parent unless it has a row of its own.
MOVED = {
    **{name: f"gait_phase_tools.{name}" for name in _TOOLS},
    **{f"simulation.{name}": f"gait_phase_sim.kinematic.{name}" for name in _WALKER},
    "cycle": f"{_PACKAGE}.sensor",
    "cycle.rhythm": f"{_PACKAGE}.leg.rhythm",
    "cycle.tracker": f"{_PACKAGE}.leg.tracker",
    "evaluation.track": "gait_phase_tools.evaluation.estimates",
    "imu_net": f"{_PACKAGE}.shoe.imu_net",
    "leg.gyro_bias": f"{_PACKAGE}.sensor.gyro_bias",
    "leg.health": f"{_PACKAGE}.sensor.health",
    "leg.parameters": f"{_PACKAGE}.parameters",
    "mounting": f"{_PACKAGE}.sensor.mounting",
    "recordings": "gait_phase_recordings",
    "recordings.converting": "gait_phase_tools.converting",
    "recordings.survey": "gait_phase_tools.survey",
    "recordings.text_table": "gait_phase_common.text_table",
    "shoe.c_header": "gait_phase_tools.c_header",
    "signature.figures": "gait_phase_tools.signature.figures",
    "signature.report": "gait_phase_tools.signature.report",
    "simulation": "gait_phase_sim",
    "types": f"{_PACKAGE}.released.types",
}


def _new_path(name: str) -> str | None:
    package, *parts = name.split(".")
    for length in range(len(parts) if package == _PACKAGE else 0, 0, -1):
        if target := MOVED.get(".".join(parts[:length])):
            return ".".join([target, *parts[length:]])
    return None


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if (new := _new_path(name)) is None:
            return None
        if not find_spec(package := new.partition(".")[0]):
            raise ModuleNotFoundError(f"{name} needs the package {package}: build it too, and source the workspace")
        return ModuleSpec(name, self, loader_state=new) if find_spec(new) else None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        sys.modules[module.__name__] = importlib.import_module(module.__spec__.loader_state)


def forward_released_paths() -> None:
    # First, or the usual finder would load a second copy of a moved package's modules.
    sys.meta_path.insert(0, _Forwarder())
