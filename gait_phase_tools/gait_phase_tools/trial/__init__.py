"""What the devices did in a recording, or would have done: commands, settings, holds, stops and notes."""
