"""One sensor of any segment: health, bias, mounting and network."""
