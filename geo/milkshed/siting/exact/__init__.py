"""Methods that prove their plan."""
