"""The cost curve; capital, unit costs and payback."""
