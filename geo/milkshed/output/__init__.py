"""Maps, pages, and GIS and spreadsheet exports."""
