"""The files that the page writes, all in one folder."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from exo_controller_bridge.parameters import BridgeParameters
from gait_phase_bringup.dashboard.leg import Leg
from gait_phase_common.errors import InputError
from gait_phase_common.files import write_text
from gait_phase_common.parameters import specs
from gait_phase_common.vocabulary import SEGMENTS
from gait_phase_estimator import LegParameters
from gait_phase_estimator.calibration import write_calibration
from gait_phase_estimator.parameters import LEG_NODE_NAME
from imu_drivers.parameters import DriverParameters

_NAME = re.compile(r"\w[\w .,()+'-]{0,59}")
# They belong to one start, not to the wearer. A replay sets autostart, which must not reach a live rig.
_NOT_SAVED = ("autostart", "use_sim_time", "start_type_description_service")


class Folder:
    """It replaces no file but those that it has written itself."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._written: set[Path] = set()
        self._calibrations: dict[str, Path] = {}  # the latest, by the name that it was saved under

    def new_path(self, name: str, ending: str = "") -> Path:
        if not _NAME.fullmatch(name):
            raise InputError("a name has 1 to 60 letters, digits, spaces and . , ( ) + ' - _, and begins with no sign")
        path = self.path / f"{name.removesuffix(ending)}{ending}"
        if (path.exists() or path.is_symlink()) and path not in self._written:
            raise InputError(f"{path}: exists already; choose another name")
        return path

    def save_calibration(self, name: str, legs: Mapping[str, Leg]) -> Path:
        path = self.new_path(name, ".json")
        sensors = {f"{side}_{each}": leg.sensors[each] for side, leg in legs.items() for each in leg.segments}
        if not sensors:
            raise InputError("no sensor is heard")
        for label, sensor in sensors.items():
            if not (sensor.heard.lately and sensor.trusted):
                cause = "its mounting is not confirmed; walk a few strides" if sensor.heard.lately else "is silent"
                raise InputError(f"{label.replace('_', ' ')}: {cause}")
        write_calibration(path, {label: sensor.calibration for label, sensor in sensors.items()})
        self._written.add(path)
        self._calibrations[path.stem] = path
        return path

    def save_settings(self, name: str, by_node: Mapping[str, Mapping[str, Any]]) -> Path:
        """`by_node` has all parameters of each, such as `left/bridge`. A calibration of this name goes with it."""
        path = self.new_path(name, ".yaml")
        lines = ["# Saved by gait-phase-dashboard. Start the rig with params_file:=THIS_FILE"]
        for node, values in by_node.items():
            kept = _worth_saving(node.rpartition("/")[2], values)
            if node.endswith(LEG_NODE_NAME) and path.stem in self._calibrations:
                kept["calibration"] = str(self._calibrations[path.stem])
            # JSON is YAML, and quotes every text.
            entries = [f"    {key}: {json.dumps(value, ensure_ascii=False)}" for key, value in sorted(kept.items())]
            lines += [f"/{node}:", "  ros__parameters:", *entries] if entries else []
        write_text(path, "\n".join(lines) + "\n")
        self._written.add(path)
        return path


def _worth_saving(node_name: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """What differs from the defaults; but all of the law's and the limits, whose defaults depend on what is given."""
    declared = {"bridge": BridgeParameters, LEG_NODE_NAME: LegParameters}.get(node_name, DriverParameters)
    defaults = {spec.name: list(spec.default) if spec.is_list else spec.default for spec in specs(declared)}
    # Naming all the sensors would make the estimator complain of those that the wearer lacks.
    defaults |= {"sensors": list(SEGMENTS), "side": "", "publish_phases": True}
    always = ("limits.", f"{values.get('mode')}.")
    return {
        name: value
        for name, value in values.items()
        if name not in _NOT_SAVED and (name.startswith(always) or value != defaults.get(name))
    }
