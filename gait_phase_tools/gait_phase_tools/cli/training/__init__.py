"""One module for each model: `rsvm_paper.py` with a function `command` is `gait-phase train rsvm-paper`."""
