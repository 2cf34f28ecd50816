"""Quality of service, by kind of topic."""

from rclpy.qos import QoSProfile, ReliabilityPolicy

# Best effort matches every publisher; the depth holds two seconds at 1,000 Hz, so that a stall loses no sample.
SENSOR_SUBSCRIPTION = QoSProfile(depth=2000, reliability=ReliabilityPolicy.BEST_EFFORT)

# Reliable matches every subscriber.
SENSOR_PUBLISHER = QoSProfile(depth=200, reliability=ReliabilityPolicy.RELIABLE)
RELIABLE = QoSProfile(depth=100, reliability=ReliabilityPolicy.RELIABLE)

# For what is said again and again, and is worthless when late. Best effort also matches every publisher.
NEWEST = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
