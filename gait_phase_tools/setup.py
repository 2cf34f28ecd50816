from setuptools import find_packages, setup

NAME = "gait_phase_tools"

setup(
    name=NAME,
    version="0.1.0",
    packages=find_packages(include=[f"{NAME}*"]),
    extras_require={"test": ["pytest"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
    ],
    package_data={NAME: ["datasets/lists/*", "report/templates/*"]},
    entry_points={"console_scripts": [f"gait-phase = {NAME}.cli.main:main"]},
)
