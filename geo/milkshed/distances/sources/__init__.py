"""A kind of Measurement for each source of distances."""
