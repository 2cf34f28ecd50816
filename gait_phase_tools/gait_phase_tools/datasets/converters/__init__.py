"""One module for each source. A converter takes an entry and the content of its files, and gives `Signals`."""
