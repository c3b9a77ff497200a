"""Today's network: what it costs, the rules that it breaks, and what a plan changes in it."""
