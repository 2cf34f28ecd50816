"""A simulated wearer in place of a live rig's drivers and device."""
