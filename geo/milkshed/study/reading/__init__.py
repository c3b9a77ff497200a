"""Tables and GIS files as people really save them."""
