"""Equipment that passes heat to the air or the ground."""
