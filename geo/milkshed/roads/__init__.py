"""OpenStreetMap to a Network of arrays, and on to a Measurement."""
