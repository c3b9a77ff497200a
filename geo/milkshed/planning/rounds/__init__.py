"""A study as a problem of plants and rounds, and the answer as an audited Plan."""
