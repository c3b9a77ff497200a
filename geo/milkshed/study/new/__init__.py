"""Starting a study from a planner's own files."""
