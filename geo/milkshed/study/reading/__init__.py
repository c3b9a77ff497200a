"""Tables and GIS files as people really save them.

formats/ makes a Sheet of cells from a file's bytes, and layout.py finds the Table in it. points.py, sizes.py,
cost_table.py and distances.py then make a data frame of that. Every step notes its faults in Findings.
"""
