"""One module for each subcommand of `gait-phase datasets`."""
