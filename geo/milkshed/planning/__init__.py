"""A Study and its Measurement to a Plan, in the planner's own names and words."""
