cmake_minimum_required(VERSION 3.16)
project(gait_phase_msgs)

find_package(ament_cmake REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(std_msgs REQUIRED)

rosidl_generate_interfaces(${PROJECT_NAME}
  msg/DiscretePhase.msg
  msg/GaitEvent.msg
  msg/GaitSignature.msg
  msg/GaitSpeed.msg
  msg/GaitState.msg
  msg/HapticCommand.msg
  msg/JointCommand.msg
  msg/LegState.msg
  msg/PhaseVariable.msg
  msg/ShoeSample.msg
  msg/StimulationCommand.msg
  msg/Stride.msg
  DEPENDENCIES builtin_interfaces std_msgs
)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
