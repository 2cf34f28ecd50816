"""Quality of service, by kind of topic."""

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

# Best effort matches every publisher; the depth holds two seconds at 1,000 Hz, so that a stall loses no sample.
SENSOR_SUBSCRIPTION = QoSProfile(depth=2000, reliability=ReliabilityPolicy.BEST_EFFORT)

# Reliable matches every subscriber.
SENSOR_PUBLISHER = QoSProfile(depth=200, reliability=ReliabilityPolicy.RELIABLE)
RELIABLE = QoSProfile(depth=100, reliability=ReliabilityPolicy.RELIABLE)

# For what is said only when it changes: a subscriber that comes later still gets the last words.
LATCHED = QoSProfile(depth=20, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL)

# For what is said again and again, and is worthless when late. Best effort also matches every publisher.
NEWEST = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
