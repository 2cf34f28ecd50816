from glob import glob

from setuptools import find_packages, setup

NAME = "exo_controller_bridge"

setup(
    name=NAME,
    version="0.1.0",
    packages=find_packages(include=[f"{NAME}*"]),
    extras_require={"test": ["pytest"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        (f"share/{NAME}/config", glob("config/*.yaml")),
    ],
    package_data={f"{NAME}.laws": ["*.json"]},
    entry_points={
        "console_scripts": [
            "bridge = gait_phase_common.executables:bridge_main",
            "gait-phase-bridge = gait_phase_common.executables:operator_main",
        ]
    },
)
