"""From the parameters that a user gave to a supervisor, in the same way for the node, a replay and a lab's own loop."""

from collections.abc import Mapping
from typing import Any

from exo_controller_bridge.laws import LAWS, find_law
from exo_controller_bridge.parameters import BridgeParameters
from exo_controller_bridge.safety.supervisor import Supervisor
from gait_phase_common.parameter_files import ParameterFile
from gait_phase_common.parameters import from_values, refuse_misspelt_names, specs


def values_for_leg(file: ParameterFile, side: str, namespace: str = "") -> dict[str, Any]:
    """Empty if the file gives that leg's bridge no mode. A file for a bridge with no namespace applies to every leg."""
    candidates = (file.values_for(node) for node in (f"{namespace}/{side}/bridge", f"{namespace}/bridge"))
    return next((values for values in candidates if "mode" in values), {})


def unknown_names(given: Mapping[str, Any]) -> list[str]:
    """Raises ParameterError for one that is nearly a known name."""
    law_type = find_law(from_values(BridgeParameters, given).mode)
    known = [spec.name for spec in (*specs(BridgeParameters), *specs(law_type.Parameters, f"{law_type.name}."))]
    refuse_misspelt_names(given, known)
    return sorted(set(given) - {*known, "use_sim_time"})


def completed(given: Mapping[str, Any]) -> dict[str, Any]:
    """With the defaults that the mode and the given names imply."""
    return find_law(str(given.get("mode", ""))).implied(given) | dict(given)


def in_force(given: Mapping[str, Any]) -> dict[str, Any]:
    """Every parameter's value, but for the groups of the other modes."""
    values, law_type = completed(given), find_law(given["mode"])
    shared = [spec for spec in specs(BridgeParameters) if spec.name.partition(".")[0] not in LAWS]
    own = specs(law_type.Parameters, f"{law_type.name}.")
    return {spec.name: spec.accept(values.get(spec.name, spec.default)) for spec in (*own, *shared)}


def make_supervisor(given: Mapping[str, Any]) -> Supervisor:
    """An inactive one. No output exists, whatever the parameters say."""
    values = completed(given)
    unknown_names(values)
    parameters = from_values(BridgeParameters, values)
    law_type = find_law(parameters.mode)
    return Supervisor(law_type(from_values(law_type.Parameters, values, f"{law_type.name}.")), parameters)
