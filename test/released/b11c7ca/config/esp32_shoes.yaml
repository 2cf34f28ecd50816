# Two ESP32 shoes, which send their own phase and events. With the micro-ROS agent:
#   ros2 launch gait_phase_bringup live.launch.py params_file:=esp32_shoes.yaml agent:="udp4 --port 8888"
# Leave `agent` out where one runs already, as in a container.
/*/shoe_driver:
  ros__parameters:
    device: esp32
