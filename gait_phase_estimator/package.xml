<?xml version="1.0"?>
<package format="3">
  <name>gait_phase_estimator</name>
  <version>0.1.0</version>
  <description>Gait estimators for shoe, shank and thigh IMUs, and their nodes.</description>
  <maintainer email="maintainers@gait-phase.example">gait_phase maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>gait_phase_common</exec_depend>
  <exec_depend>gait_phase_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-onnxruntime-pip</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <test_depend>python3-hypothesis</test_depend>
  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
