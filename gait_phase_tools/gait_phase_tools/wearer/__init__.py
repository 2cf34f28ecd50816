"""What a wearer gets: a bridge's commands, scored against the real steps."""
