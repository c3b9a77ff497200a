"""Files to a Study: one schema, readers, checks and saving."""
