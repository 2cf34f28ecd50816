from glob import glob

from setuptools import find_packages, setup

NAME = "gait_phase_bringup"

setup(
    name=NAME,
    version="0.1.0",
    packages=find_packages(include=[f"{NAME}*"]),
    extras_require={"test": ["pytest"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        (f"share/{NAME}/launch", glob("*.launch.py")),
        (f"share/{NAME}/config", glob("config/*.yaml")),
    ],
    package_data={NAME: ["dashboard/page/*"]},
    entry_points={
        "console_scripts": [
            "gait-phase-run = gait_phase_common.executables:runner_main",
            "gait-phase-monitor = gait_phase_common.executables:monitor_main",
            "gait-phase-dashboard = gait_phase_common.executables:dashboard_main",
            "recorder = gait_phase_common.executables:recorder_main",
        ]
    },
)
