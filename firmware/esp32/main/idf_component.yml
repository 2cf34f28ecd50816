dependencies:
  idf: ">=5.3,<6.0"
  # The major version chooses the ROS 2 distribution, which must be the agent's: 22 Humble, 24 Jazzy, 25 Kilted.
  micro-ros/micro_ros_espidf_component: "^24"
