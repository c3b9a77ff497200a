"""Results as a planner reads them on the terminal, in the study's units."""
