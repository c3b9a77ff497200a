"""The cost curve, and the one definition of what a haul and a plant cost."""
