"""Gait signatures of whole recordings, as files and figures."""
