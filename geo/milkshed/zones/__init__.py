"""A Plan to its catchments and isochrones."""
