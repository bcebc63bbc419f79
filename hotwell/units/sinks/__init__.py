"""Ways to reject heat other than a wet tower: ponds, sprays and dry surfaces."""
