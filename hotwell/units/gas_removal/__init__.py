"""Equipment that takes non-condensable gas out of a condenser or a liquid."""
