"""ROS 2 nodes: they convert messages and nothing more."""
