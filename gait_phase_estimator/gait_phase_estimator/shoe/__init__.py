"""Phases, events and stride length from a sensor on the shoe."""
