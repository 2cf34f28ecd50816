"""Plumbing for nodes. Only this subpackage imports ROS."""
