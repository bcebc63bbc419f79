"""Equipment in which a working fluid and a brine touch, after Fisher and Wright (1984)."""
