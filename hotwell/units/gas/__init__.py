"""Equipment that draws non-condensable gas out of a condenser."""
