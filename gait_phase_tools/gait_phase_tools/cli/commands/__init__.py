"""One module for each subcommand: `export_c.py` with a function `command` is `gait-phase export-c`."""
