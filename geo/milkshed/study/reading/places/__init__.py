"""Where a table's rows are, in WGS84, however the file writes it."""
