"""Point the ROS 2 wheels' CMake files at this Python; they name the folders of the machine that built them."""

import re
import sys
import sysconfig
from pathlib import Path

import numpy

BUILDER_INCLUDES = re.compile(r'"/opt/python/cp3[^"]*"')

own_includes = f'"{sysconfig.get_path("include")};{numpy.get_include()}"'
for cmake_file in Path(sys.prefix).glob("share/*/cmake/*generator_pyExport.cmake"):
    cmake_file.write_text(BUILDER_INCLUDES.sub(lambda _: own_includes, cmake_file.read_text()))
