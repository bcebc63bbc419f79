"""Tables and other views of a result."""
