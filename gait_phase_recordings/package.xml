<?xml version="1.0"?>
<package format="3">
  <name>gait_phase_recordings</name>
  <version>0.1.0</version>
  <description>Reads and writes recordings of IMUs: tables, bags and reference events.</description>
  <maintainer email="maintainers@gait-phase.example">gait_phase maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>gait_phase_common</exec_depend>
  <exec_depend>gait_phase_msgs</exec_depend>
  <exec_depend>python3-dateutil</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-rosbags-pip</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <test_depend>python3-hypothesis</test_depend>
  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
