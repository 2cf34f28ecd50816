"""What looks ahead in a recording, and so cannot run live."""
