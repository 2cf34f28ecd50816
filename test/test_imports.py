"""Imports run one way: between the packages, and between the parts of each."""

import ast
import re
from collections import defaultdict
from graphlib import TopologicalSorter

import pytest

from support.shared import ROOT

COMMON = {"gait_phase_common", "gait_phase_msgs"}
MAY_IMPORT = {
    "gait_phase_common": {"gait_phase_msgs"},
    "gait_phase_recordings": COMMON,
    "gait_phase_estimator": COMMON,
    "exo_controller_bridge": COMMON,
    "imu_drivers": {*COMMON, "gait_phase_recordings"},
    "gait_phase_sim": {
        *COMMON,
        "gait_phase_recordings",
        "gait_phase_estimator",
        "exo_controller_bridge",
        "imu_drivers",
    },
    "gait_phase_tools": {
        *COMMON,
        "gait_phase_recordings",
        "gait_phase_estimator",
        "gait_phase_sim",
        "exo_controller_bridge",
    },
}
MAY_IMPORT["gait_phase_bringup"] = {*COMMON, *MAY_IMPORT}
FOLDERS = {path.name: path for path in ROOT.glob("*/*") if (path.parent / "resource" / path.name).exists()}
DESK_LIBRARIES = {"jinja2", "joblib", "matplotlib", "onnx", "rich", "rosbags", "sklearn", "torch", "typer", "vqf"}


def imports(package):
    """Pairs of importing and imported module, as tuples of names. Those in functions and for types count too."""
    for path in FOLDERS[package].rglob("*.py"):
        module = (package, *path.relative_to(FOLDERS[package]).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                yield from ((module, (*node.module.split("."), name.name)) for name in node.names)
            elif isinstance(node, ast.Import):
                yield from ((module, tuple(name.name.split("."))) for name in node.names)


def test_every_package_has_its_place():
    assert set(FOLDERS) == set(MAY_IMPORT)


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_a_package_imports_only_those_below_it_and_declares_them(package):
    used = {target[0] for _, target in imports(package)} & {*COMMON, *MAY_IMPORT} - {package}
    assert used <= MAY_IMPORT[package]
    assert used <= set(re.findall(r"<exec_depend>(\w+)<", (FOLDERS[package].parent / "package.xml").read_text()))


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_no_files_or_folders_import_each_other_in_a_circle(package):
    needs = defaultdict(set)
    for source, target in imports(package):
        if target[0] == package:
            fork = next((at for at, (a, b) in enumerate(zip(source, target, strict=False)) if a != b), None)
            if fork:
                needs[source[: fork + 1]].add(target[: fork + 1])
    assert needs
    TopologicalSorter(needs).prepare()  # raises, naming the circle


def test_the_estimator_holds_only_what_runs_on_a_leg():
    pairs = list(imports("gait_phase_estimator"))
    assert not {target[0] for _, target in pairs} & DESK_LIBRARIES
    assert {source[1] for source, target in pairs if target[0] == "rclpy"} == {"nodes"}
    assert sum(path.read_text().count("\n") for path in FOLDERS["gait_phase_estimator"].rglob("*.py")) < 7000
