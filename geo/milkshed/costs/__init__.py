"""The cost curve, and the one definition of what a haul, a plant and a round cost."""
