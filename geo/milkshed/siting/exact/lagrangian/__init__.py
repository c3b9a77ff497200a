"""Branch and bound on sites, with Lagrangian bounds."""
