"""Parameters, errors, safe files and node plumbing that the gait_phase packages share."""
