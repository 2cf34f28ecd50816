cmake_minimum_required(VERSION 3.16)

if(NOT EXISTS "${CMAKE_CURRENT_LIST_DIR}/main/gait_model.h")
  message(FATAL_ERROR "There is no model yet. Write one with: "
    "gait-phase export-c rsvm --side left --mounting xyz --out ${CMAKE_CURRENT_LIST_DIR}/main/gait_model.h")
endif()

# The micro-ROS component builds what it finds here. It copies the folder, which would break a relative link.
file(COPY "${CMAKE_CURRENT_LIST_DIR}/../../gait_phase_msgs" DESTINATION "${CMAKE_CURRENT_LIST_DIR}/extra_ros_packages")

include($ENV{IDF_PATH}/tools/cmake/project.cmake)
project(gait_shoe)
