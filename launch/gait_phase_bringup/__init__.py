"""Launch files, parameter files and the one-process runner of gait_phase."""
