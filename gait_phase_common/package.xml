<?xml version="1.0"?>
<package format="3">
  <name>gait_phase_common</name>
  <version>0.1.0</version>
  <description>The vocabulary, parameters, errors, safe files and node plumbing that the gait_phase packages share.</description>
  <maintainer email="maintainers@gait-phase.example">gait_phase maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>builtin_interfaces</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>gait_phase_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <test_depend>python3-hypothesis</test_depend>
  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
