"""A plan as files for GIS and spreadsheet programs."""
