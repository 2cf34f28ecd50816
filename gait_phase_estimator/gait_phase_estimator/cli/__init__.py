"""The gait-phase command."""
