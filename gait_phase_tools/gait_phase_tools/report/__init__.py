"""The HTML page of `gait-phase evaluate`."""
