"""A second process that sends the safe state on a bridge's topics when the bridge is killed or hangs."""
