"""A Problem of arrays to a Solution: transport, the methods and obstacles to a plan. No geography."""
