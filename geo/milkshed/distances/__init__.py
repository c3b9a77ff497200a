"""A Study to a Measurement."""
