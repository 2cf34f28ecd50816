"""What runs at a desk: the gait-phase command, the labeller, training, scoring and the report."""
