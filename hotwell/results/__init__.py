"""Results, saved results, and their tables and typeset equations."""
