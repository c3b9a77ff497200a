"""What follows from plans: accounts, comparisons, alternatives and sweeps."""
