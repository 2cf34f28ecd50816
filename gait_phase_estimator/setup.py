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
            f"leg_estimator = {NAME}.nodes.leg:main",
            f"shoe_estimator = {NAME}.nodes.leg:shoe_main",
            f"shank_estimator = {NAME}.nodes.leg:shank_main",
            f"thigh_estimator = {NAME}.nodes.leg:thigh_main",
            f"gait_signature = {NAME}.nodes.signature:main",
        ]
    },
)
