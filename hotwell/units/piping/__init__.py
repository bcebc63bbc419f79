"""Equipment that starts, ends, throttles, joins and divides streams."""
