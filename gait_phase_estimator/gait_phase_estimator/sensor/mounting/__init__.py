"""How a sensor sits on its segment: a rotation from the sensor's axes to x forward, y left, z up."""
