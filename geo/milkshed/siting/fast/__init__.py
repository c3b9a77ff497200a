"""The fast exact path: branch and bound on sites, with Lagrangian bounds."""
