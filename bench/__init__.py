"""Every figure that the docs quote. Each module with a `main` prints its own: `python -m bench.shoe`."""
