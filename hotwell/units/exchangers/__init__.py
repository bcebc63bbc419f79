"""Equipment that transfers heat."""
