"""The form that makes a study from a planner's own files."""
