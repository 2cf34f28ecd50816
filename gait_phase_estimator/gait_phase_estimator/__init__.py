"""Gait estimators for shoe and thigh IMUs, their nodes, and the gait-phase command."""
