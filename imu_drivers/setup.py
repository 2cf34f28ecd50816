from setuptools import find_packages, setup

NAME = "imu_drivers"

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
            "imu_driver = gait_phase_common.executables:driver_main",
            "replay = gait_phase_common.executables:replay_main",
        ]
    },
)
