"""Turns gait state into supervised commands for exoskeletons, prostheses and stimulators."""
