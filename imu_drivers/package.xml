<?xml version="1.0"?>
<package format="3">
  <name>imu_drivers</name>
  <version>0.1.0</version>
  <description>Drivers that turn a device's bytes, or a recording, into sensor_msgs/Imu.</description>
  <maintainer email="maintainers@gait-phase.example">gait_phase maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>gait_phase_common</exec_depend>
  <exec_depend>gait_phase_msgs</exec_depend>
  <exec_depend>gait_phase_recordings</exec_depend>
  <exec_depend>python3-serial</exec_depend>
  <exec_depend>python3-smbus2</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>rosgraph_msgs</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <test_depend>python3-hypothesis</test_depend>
  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
