"""Where commands go: the bridge's own topics, other stacks and devices."""
