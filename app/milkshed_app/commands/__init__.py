"""The commands, grouped by what a planner is doing."""
