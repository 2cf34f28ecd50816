"""One leg: whichever sensors it has, joined into one gait state."""
