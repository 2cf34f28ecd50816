"""The bridge without ROS or a wearer: replaying estimates, drawing them, and fitting the shipped curves."""
