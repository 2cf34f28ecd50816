from setuptools import find_packages, setup

NAME = "gait_phase_estimator"

setup(
    name=NAME,
    version="0.1.0",
    packages=find_packages(include=[f"{NAME}*"]),
    package_data={NAME: ["models/*"]},
    extras_require={"test": ["pytest"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
    ],
    entry_points={
        "console_scripts": [
            # Its released place. It runs gait_phase_tools, where that is installed.
            f"gait-phase = {NAME}.cli.main:main",
            "leg_estimator = gait_phase_common.executables:leg_main",
            "shoe_estimator = gait_phase_common.executables:shoe_main",
            "shank_estimator = gait_phase_common.executables:shank_main",
            "thigh_estimator = gait_phase_common.executables:thigh_main",
            "gait_signature = gait_phase_common.executables:signature_main",
        ]
    },
)
