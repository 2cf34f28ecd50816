<?xml version="1.0"?>
<package format="3">
  <name>gait_phase_bringup</name>
  <version>0.1.0</version>
  <description>Launch files, parameter files and the one-process runner of gait_phase.</description>
  <maintainer email="maintainers@gait-phase.example">gait_phase maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>exo_controller_bridge</exec_depend>
  <exec_depend>gait_phase_common</exec_depend>
  <exec_depend>gait_phase_estimator</exec_depend>
  <exec_depend>gait_phase_msgs</exec_depend>
  <exec_depend>gait_phase_recordings</exec_depend>
  <exec_depend>gait_phase_sim</exec_depend>
  <exec_depend>gait_phase_tools</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>imu_drivers</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>lifecycle_msgs</exec_depend>
  <exec_depend>python3-aiohttp</exec_depend>
  <exec_depend>python3-jinja2</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-rich</exec_depend>
  <exec_depend>python3-rosbags-pip</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <test_depend>python3-hypothesis</test_depend>
  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
