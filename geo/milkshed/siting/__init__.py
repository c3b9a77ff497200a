"""A Problem of arrays to a Solution: transport, the methods and diagnosis. No geography."""
