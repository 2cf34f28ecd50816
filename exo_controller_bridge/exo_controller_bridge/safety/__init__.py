"""The layer through which every command passes: input checks, limits, and the supervisor that joins them."""
