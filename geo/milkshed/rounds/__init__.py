"""Plants and tanker rounds, chosen together. It works on arrays alone, and PyVRP does the routing."""
