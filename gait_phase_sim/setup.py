from setuptools import find_packages, setup

NAME = "gait_phase_sim"

setup(
    name=NAME,
    version="0.1.0",
    packages=find_packages(include=[f"{NAME}*"]),
    extras_require={"test": ["pytest"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
    ],
    entry_points={
        "console_scripts": [
            "gait-phase-sim = gait_phase_common.executables:sim_main",
            "wearer = gait_phase_common.executables:wearer_main",
        ]
    },
)
