<?xml version="1.0"?>
<package format="3">
  <name>gait_phase_tools</name>
  <version>0.1.0</version>
  <description>The gait-phase command: estimates from files, scoring, reports and training.</description>
  <maintainer email="maintainers@gait-phase.example">gait_phase maintainers</maintainer>
  <license>Apache-2.0</license>

  <exec_depend>exo_controller_bridge</exec_depend>
  <exec_depend>gait_phase_common</exec_depend>
  <exec_depend>gait_phase_estimator</exec_depend>
  <exec_depend>gait_phase_recordings</exec_depend>
  <exec_depend>gait_phase_sim</exec_depend>
  <exec_depend>python3-jinja2</exec_depend>
  <exec_depend>python3-joblib</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-rich</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-sklearn</exec_depend>
  <exec_depend>python3-typer</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <test_depend>python3-hypothesis</test_depend>
  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
