# Both ankles through ros2_control. Give this file to the controller manager and to the bridges.
# The controller keeps its last torque for ever if its link is cut: the device needs a watchdog of its own.
controller_manager:
  ros__parameters:
    update_rate: 500
    left_ankle_controller:
      type: forward_command_controller/ForwardCommandController
    right_ankle_controller:
      type: forward_command_controller/ForwardCommandController

# One controller a leg, since each leg has its own bridge.
left_ankle_controller:
  ros__parameters:
    joints: [left_ankle_joint]
    interface_name: effort

right_ankle_controller:
  ros__parameters:
    joints: [right_ankle_joint]
    interface_name: effort

/left/bridge:
  ros__parameters:
    mode: ankle_exo
    ankle_exo:
      peak_torque_nm: 0.0
    ros2_control:
      effort_topic: /left_ankle_controller/commands
      joints: [ankle]  # in the order of the controller's joints
      signs: [1]       # -1 if the device's positive torque is plantarflexion: check it with nobody in the device

/right/bridge:
  ros__parameters:
    mode: ankle_exo
    ankle_exo:
      peak_torque_nm: 0.0
    ros2_control:
      effort_topic: /right_ankle_controller/commands
      joints: [ankle]
      signs: [1]
